#include "cavum/core/point_index.h"

#include <nanoflann.hpp>

#include <array>

namespace cavum {
namespace {

struct Cloud {
  std::vector<Vec3> points;
  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t index, std::size_t axis) const { return points[index][axis]; }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*unused*/) const {
    return false;
  }
};

}  // namespace

struct PointIndex::Tree {
  explicit Tree(std::vector<Vec3> points) : cloud{std::move(points)}, index(3, cloud) {}
  Cloud cloud;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, 3> index;
};

PointIndex::PointIndex(std::vector<Vec3> points) : tree_(std::make_shared<Tree>(std::move(points))) {}

std::optional<PointIndex::Match> PointIndex::nearest_within(Vec3 point, double reach) const {
  const std::array query{point.x, point.y, point.z};
  constexpr auto none = std::numeric_limits<std::uint32_t>::max();
  std::uint32_t index = none;
  double distance2 = 0;
  nanoflann::KNNResultSet<double, std::uint32_t> best(1);
  best.init(&index, &distance2);
  best.addPoint(reach * reach, none);
  tree_->index.findNeighbors(best, query.data(), {});
  return index == none ? std::nullopt : std::optional<Match>({index, std::sqrt(distance2)});
}

PointIndex::Match PointIndex::nearest(Vec3 point) const {
  const std::array query{point.x, point.y, point.z};
  std::uint32_t index = 0;
  double distance2 = 0;
  tree_->index.knnSearch(query.data(), 1, &index, &distance2);
  return {index, std::sqrt(distance2)};
}

}  // namespace cavum
