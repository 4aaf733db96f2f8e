#pragma once

#include "cavum/outlining/outliner.h"

namespace cavum {

/// The questions that propagation asks of one frame.
class FrameLook {
 public:
  FrameLook(const Outliner& outliner, Image image, const EchoRegion& region, WallSide side);

  /// The median grey inside the curve, as a share of the image's white.
  double content_grey(std::span<const Vec2> curve_px) const;

  /// From a click. Empty if there is none. A likely wall counts as sure, so the caller must compare it with
  /// what it expects.
  std::optional<FoundWall> wall_round(Vec2 seed_px) const;

  /// Outliner::follow() leans on the expected shape, so it can cut across a lumen that has opened into a
  /// branch. A click does not, and gets the last word on any wall that is unsure or partly open.
  std::vector<FoundWall> walls_near(std::span<const Vec2> expected_px) const;

 private:
  double open_share(std::span<const Vec2> curve_px) const;
  double grey_at(Vec2 pixel) const { return (grey_.sample(pixel) - black_) / (white_ - black_); }

  const Outliner& outliner_;
  Image image_;
  EchoRegion region_;
  WallSide side_;
  GreyImage grey_;
  double black_ = 0, white_ = 0;
};

}  // namespace cavum
