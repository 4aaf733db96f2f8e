#pragma once

#include <QCoreApplication>
#include <functional>

namespace cavum {

/// While it lives, Ctrl+C asks the work to stop, rather than ending the program.
class Interruption {
 public:
  Interruption();
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  static bool has_come();
};

/// What a subcommand that works with live devices needs for as long as it runs.
class LiveRun {
 public:
  LiveRun();

  /// False if the user interrupted it.
  static bool wait_until(const std::function<bool()>& done);

 private:
  Interruption interruption_;
  int no_arguments_ = 0;
  std::optional<QCoreApplication> application_;
};

}  // namespace cavum
