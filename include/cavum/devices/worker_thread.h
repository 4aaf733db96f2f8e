#pragma once

#include <QEventLoop>
#include <QThread>
#include <functional>
#include <future>

namespace cavum {

/// An object that is made, served by an event loop and destroyed on a thread of its own, so that a busy
/// window never delays a device.
template <class Object>
class OnOwnThread {
 public:
  /// Whatever `make` throws is thrown here.
  explicit OnOwnThread(const std::function<std::unique_ptr<Object>()>& make) {
    std::future<void> made = made_.get_future();
    thread_.reset(QThread::create([this, &make] {
      QEventLoop loop;
      std::unique_ptr<Object> object;
      try {
        object = make();
      } catch (...) {
        return made_.set_exception(std::current_exception());
      }
      object_ = object.get();
      loop_ = &loop;
      made_.set_value();
      loop.exec();
    }));
    thread_->start();
    made.wait();
    if (object_ == nullptr) thread_->wait();
    made.get();
  }

  ~OnOwnThread() {
    QMetaObject::invokeMethod(loop_, &QEventLoop::quit, Qt::QueuedConnection);
    thread_->wait();
  }
  OnOwnThread(const OnOwnThread&) = delete;
  OnOwnThread& operator=(const OnOwnThread&) = delete;

  /// Only what it guards itself may be used from other threads.
  Object& object() const { return *object_; }

 private:
  std::promise<void> made_;
  std::unique_ptr<QThread> thread_;
  Object* object_ = nullptr;
  QEventLoop* loop_ = nullptr;
};

}  // namespace cavum
