#pragma once

#include <QObject>
#include <atomic>
#include <thread>

#include "cavum/core/progress.h"

namespace cavum {

/// Runs one piece of work at a time off its owner's thread. Results and signals arrive on that thread.
class Job : public QObject {
  Q_OBJECT

 public:
  using QObject::QObject;
  ~Job() override;

  /// `work` takes a Progress and returns what `done` takes. It must own whatever it reads.
  /// Work that is still running is cancelled, and its result is dropped.
  template <class Work, class Done>
  void start(const QString& title, Work work, Done done) {
    queue(title, [work = std::move(work), done = std::move(done)](const Progress& progress) -> Ending {
      return [result = std::make_shared<decltype(work(progress))>(work(progress)), done] {
        done(std::move(*result));
      };
    });
  }

  void cancel();
  bool busy() const { return thread_.joinable(); }

 signals:
  void started(const QString& title);
  void progressed(double fraction);
  void failed(const QString& message);
  void stopped();  ///< However it ended.

 private:
  using Ending = std::function<void()>;
  using Task = std::function<Ending(const Progress&)>;
  void queue(const QString& title, Task task);
  void run_waiting();
  Ending attempt(const Task& task);

  std::thread thread_;
  std::atomic<bool> cancelled_ = false;
  Task waiting_;
  QString waiting_title_;
};

}  // namespace cavum
