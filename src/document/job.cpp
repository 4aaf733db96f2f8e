#include "cavum/document/job.h"

#include <utility>

namespace cavum {

Job::~Job() {
  cancel();
  if (busy()) thread_.join();
}

void Job::cancel() {
  waiting_ = {};
  cancelled_ = true;
}

void Job::queue(const QString& title, Task task) {
  cancel();
  waiting_ = std::move(task);
  waiting_title_ = title;
  if (!busy()) run_waiting();
}

Job::Ending Job::attempt(const Task& task) {
  std::atomic<double> told = -1;
  const Progress progress([&](double fraction) {
    if (std::abs(fraction - told) >= 0.01) {
      told = fraction;
      QMetaObject::invokeMethod(this, [this, fraction] { emit progressed(fraction); }, Qt::QueuedConnection);
    }
    return !cancelled_;
  });
  try {
    return task(progress);
  } catch (const Cancelled&) {
    return [] {};
  } catch (const std::exception& error) {
    return [this, message = QString::fromUtf8(error.what())] { emit failed(message); };
  }
}

void Job::run_waiting() {
  cancelled_ = false;
  thread_ = std::thread([this, task = std::exchange(waiting_, {})] {
    const auto finish = [this, ending = attempt(task)] {
      thread_.join();
      const bool wanted = !cancelled_;
      emit stopped();
      if (waiting_) {
        run_waiting();
      } else if (wanted) {
        try {
          ending();
        } catch (const InputError& error) {
          emit failed(QString::fromUtf8(error.what()));
        }
      }
    };
    QMetaObject::invokeMethod(this, finish, Qt::QueuedConnection);
  });
  emit started(waiting_title_);
}

}  // namespace cavum
