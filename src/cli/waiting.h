#pragma once

#include <QCoreApplication>
#include <functional>

namespace cavum {

/// What a subcommand that works with live devices needs for as long as it runs. Ctrl+C then ends the wait,
/// rather than the program.
class LiveRun {
 public:
  LiveRun();
  ~LiveRun();
  LiveRun(const LiveRun&) = delete;
  LiveRun& operator=(const LiveRun&) = delete;

  /// False if the user interrupted it.
  static bool wait_until(const std::function<bool()>& done);

 private:
  int no_arguments_ = 0;
  std::optional<QCoreApplication> application_;
};

}  // namespace cavum
