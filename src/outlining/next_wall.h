#pragma once

#include "cavum/outlining/wall_finder.h"

// One step from a frame to its neighbour.
namespace cavum {

struct Prior {
  Polygon curve_px;
  double step_mm = 0;  ///< The farthest that any of it is from the new plane.
};

/// A curve in the image at `from`, dropped at right angles onto the image at `to`.
Prior projected(std::span<const Vec2> curve_px, const Transform& from, const Transform& to);

/// The wall as followed within `reach_px` of the prior or as found afresh from its middle, whichever is
/// better seen. The second copes with the quick shrinking near an organ's end. Empty if neither is sure, or
/// if they stand more than `allowed_px` outside the prior.
std::optional<Proposal> next_wall(const WallFinder& finder, std::span<const Vec2> prior_px, double reach_px,
                                  double allowed_px);

}  // namespace cavum
