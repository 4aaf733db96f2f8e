#pragma once

#include "cavum/core/sweep.h"

namespace cavum {

/// Tells echoes from border and overlays by watching a sweep's pictures.
class EchoFinder {
 public:
  /// All pictures have one format.
  void watch(const Image& picture);

  /// 1 for each pixel that is data. That is every pixel, unless the pictures show a still border round a
  /// region whose rim changes from frame to frame, as speckle does. An object on a black ground does not.
  std::vector<std::uint8_t> echo_pixels() const;

 private:
  GreyImage last_;
  std::vector<float> now_, changes_;
  std::size_t pictures_ = 0;
};

}  // namespace cavum
