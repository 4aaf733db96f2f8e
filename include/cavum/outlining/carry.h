#pragma once

#include <map>

#include "cavum/core/progress.h"
#include "cavum/core/sweep.h"

namespace cavum {

struct Carried {
  std::map<std::size_t, Polygon> curves_px;  ///< By frame, without the first one.
  std::vector<std::size_t> unsure_frames;    ///< Where it stopped short of an end of the sweep.
};

/// Carries an outline from frame `start` towards both ends of the sweep with WallFinder, about every 2.5 mm,
/// and stops where it is unsure. propagate() covers a whole scan, with any finder. Throws InputError if
/// `start` has no pose or no calibration.
Carried carry_outline(const Sweep& sweep, const std::function<Image(std::size_t)>& picture, std::size_t start,
                      std::span<const Vec2> curve_px, const Progress& progress = {});

}  // namespace cavum
