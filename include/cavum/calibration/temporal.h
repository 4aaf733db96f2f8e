#pragma once

#include <span>

#include "cavum/core/error.h"
#include "cavum/core/finding.h"
#include "cavum/core/vec.h"

namespace cavum {

struct TimedPosition {
  double time_s = 0;
  Vec3 position_mm;
};

struct TemporalCalibration {
  double tracker_lag_s = 0;  ///< The picture at t matches the tracker at t + lag.
  double error_s = 0;        ///< Its standard error.
  double correlation = 0;
  /// At each picture's time, the floor's depth and the probe's motion after the lag, both in SDs from the
  /// mean.
  std::vector<Vec2> video, tracker;
  Warnings warnings;
  Findings findings;
};

/// From a probe that is moved up and down over a flat floor: the lag, within half a second, at which the
/// floor's depth best follows the probe's main direction of travel. `depths` holds seconds and pixels.
/// Throws InputError if the two do not overlap, move or match.
TemporalCalibration calibrate_lag(std::vector<Vec2> depths, std::vector<TimedPosition> positions);

}  // namespace cavum
