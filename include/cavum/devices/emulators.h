#pragma once

#include <memory>

#include "cavum/core/sweep.h"

namespace cavum {

/// What the emulators play, forwards and backwards for ever.
struct Playback {
  Sweep sweep;  ///< It needs at least two frames.
  std::vector<std::shared_ptr<const Image>> pictures;
  double frames_per_s = 15;
};

/// A Bird and a FASTRAK, each on a pseudo-terminal, and an OpenIGTLink server on this machine's loopback.
/// They speak the real bytes, in step with each other, from a thread of their own.
class Emulators {
 public:
  /// Port 0 takes any free one. Throws InputError if it cannot be had.
  explicit Emulators(Playback playback, int port = 0);
  ~Emulators();
  Emulators(const Emulators&) = delete;
  Emulators& operator=(const Emulators&) = delete;

  struct Urls {
    std::string bird, fastrak, igtl;
  };
  const Urls& urls() const;

  /// While off, the trackers are silent and forget their settings, and the server hangs up.
  void switch_on(bool on);

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

}  // namespace cavum
