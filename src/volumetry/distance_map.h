#pragma once

#include <span>
#include <vector>

#include "cavum/core/transform.h"

namespace cavum {

/// The distance to the nearest of some points, tabulated on a grid round them (Jong's equation 5.11).
class DistanceMap {
 public:
  explicit DistanceMap(std::span<const Vec3> points);

  /// Interpolated; beyond the grid, the distance to the grid is added.
  double operator()(Vec3 point) const;

  /// By central differences (equation 5.22).
  Vec3 gradient(Vec3 point) const;

 private:
  Transform grid_from_space_;
  double step_mm_ = 0;
  std::array<std::size_t, 3> size_{}, stride_{};
  std::vector<float> steps_;
};

}  // namespace cavum
