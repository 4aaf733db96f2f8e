#pragma once

#include <string>

#include "cavum/core/transform.h"

namespace cavum {

/// A tracker at the far end of a pseudo-terminal.
class TrackerEmulator {
 public:
  enum class Make { bird, fastrak };

  explicit TrackerEmulator(Make make);
  ~TrackerEmulator();
  TrackerEmulator(const TrackerEmulator&) = delete;
  TrackerEmulator& operator=(const TrackerEmulator&) = delete;

  const std::string& path() const { return path_; }
  /// Obeys the commands that have arrived, and sends this pose if it is streaming.
  void measure(const Transform& pose);
  void power_cycle();

 private:
  /// Each returns the length of the command at the front, or 0 while that is incomplete.
  std::size_t obey_bird(const Transform& pose);
  std::size_t obey_fastrak(const Transform& pose);
  void send(const std::string& bytes) const;
  void send_records(const Transform& pose) const;

  Make make_;
  int master_ = -1, slave_ = -1;
  std::string path_, commands_;
  struct Settings {
    bool streaming = false, matrices = false;
    int sensors = 1;
    double range_in = 36;
  } settings_;
};

}  // namespace cavum
