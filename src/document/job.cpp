#include "cavum/document/job.h"

#include <chrono>
#include <utility>

namespace cavum {

namespace {

/// Mesa's software renderer leaves the AVX registers in use. A new thread inherits that, and on Intel
/// processors its SSE code then runs at under half speed.
void release_vector_registers() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx")) asm volatile("vzeroupper");
#endif
}

}  // namespace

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
  // Without a GPU, each repaint of a progress bar takes a core for a whole frame.
  std::atomic next_telling = std::chrono::steady_clock::now();
  const Progress progress([&](double fraction) {
    if (const auto now = std::chrono::steady_clock::now(); now >= next_telling.load()) {
      next_telling = now + std::chrono::milliseconds(250);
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
    release_vector_registers();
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
