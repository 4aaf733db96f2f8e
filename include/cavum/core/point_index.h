#pragma once

#include <memory>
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

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace cavum
