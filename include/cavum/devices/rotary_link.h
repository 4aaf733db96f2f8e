#pragma once

#include <memory>

#include "cavum/core/sweep.h"

// A rotating probe and its ECG over OpenIGTLink. docs/heart.md lists the messages.
namespace cavum {

struct RotaryFrame {
  std::shared_ptr<const Image> picture;
  Frame frame;  ///< With its angle, and the ECG that has come since the frame before.
  BeamGeometry geometry;
};

/// Receives on a thread of its own, and after a failure keeps trying to connect again.
class RotaryFeed {
 public:
  /// Throws InputError for a URL that is not understood.
  explicit RotaryFeed(const std::string& url);
  ~RotaryFeed();

  /// The frames since the last call. If nobody asks for a minute, later ones are dropped.
  std::vector<RotaryFrame> take();
  /// What is wrong now; empty if nothing is.
  std::string problem() const;
  bool simulated() const;

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

/// A server on this machine's loopback that sends each frame when its time has come.
class RotaryEmulator {
 public:
  /// `frame` is asked for 0, 1, 2 and so on, from the server's thread, while a client listens. Port 0 takes
  /// any free one.
  RotaryEmulator(std::function<RotaryFrame(std::size_t)> frame, double frames_per_s, int port = 0);
  ~RotaryEmulator();

  const std::string& url() const;

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

}  // namespace cavum
