#pragma once

#include "cavum/core/error.h"
#include "cavum/core/sweep.h"

namespace cavum {

/// Turns a second, between 2.5 and 12, from the pictures' periodicity. After half a turn the probe shows the
/// mirror image, which tells a speed from its double. Pictures have a beam in each row.
/// Throws InputError if they show no rotation.
double estimate_rotation_hz(const Sweep& sweep, std::span<const GreyImage> pictures);

/// The probe's angle as a continuous function of time.
class Rotation {
 public:
  /// Steady, from 0 at `start_s`.
  Rotation(double start_s, double turns_per_s);
  /// From the frames that have an angle. Empty with fewer than two.
  static std::optional<Rotation> measured(std::span<const Frame> frames);

  double angle_deg(double time_s) const;
  double turns_per_s() const;

 private:
  std::vector<Vec2> angles_;  ///< Seconds, and degrees without wrapping.
};

}  // namespace cavum
