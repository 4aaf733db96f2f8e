#pragma once

#include "cavum/core/sweep.h"

namespace cavum {

struct Proposal {
  Polygon curve_px;       ///< Dense and smooth.
  double seen_share = 0;  ///< Of its length that lies on an edge rather than across a gap.
  bool sure = false;      ///< Enough of it was seen, round a lumen that is dark throughout.
};

/// Finds the inner wall round a dark lumen in one B-scan, as the best closed path through the response of a
/// step filter. Edges count less behind another bright band, and hardly at all in a shadow; gaps are bridged
/// smoothly. It needs no scale. docs/methods.md gives the details.
class WallFinder {
 public:
  WallFinder(const Image& image, const EchoRegion& region);

  /// From one point in the lumen. Throws InputError if that is outside the echoes or no wall surrounds it.
  Proposal propose(Vec2 seed_px) const;

  /// From a closed line that lies within about `reach_px` of the wall.
  Proposal follow(std::span<const Vec2> prior_px, double reach_px) const;

  /// An open stroke, moved onto the best edge within `reach_px`.
  Polygon snap(std::span<const Vec2> stroke_px, double reach_px) const;

 private:
  struct Picture;
  std::shared_ptr<const Picture> picture_;
};

}  // namespace cavum
