#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "cavum/core/vec.h"

namespace cavum {

/// Finds the nearest of a fixed set of points. Safe to query from several threads.
class PointIndex {
 public:
  /// Precondition: there is a point.
  explicit PointIndex(std::vector<Vec3> points);

  struct Match {
    std::size_t index;
    double distance;
  };
  Match nearest(Vec3 point) const;
  /// Empty if none is nearer than `reach`. Far from all points this is much faster.
  std::optional<Match> nearest_within(Vec3 point, double reach) const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace cavum
