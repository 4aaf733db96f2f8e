#include "placing.h"

#include <Eigen/Geometry>

#include <algorithm>

#include "cavum/core/parallel.h"
#include "cavum/core/point_index.h"

namespace cavum {
namespace {

std::vector<Vec3> thinned(std::span<const Vec3> points, std::size_t count) {
  std::vector<Vec3> some(count);
  for (std::size_t i = 0; i < count; ++i) some[i] = points[i * points.size() / count];
  return some;
}

double spread(std::span<const Vec3> points, Vec3 centre) {
  double sum = 0;
  for (const Vec3& p : points) sum += squared_norm(p - centre);
  return std::sqrt(sum / real(points.size()));
}

struct Cloud {
  explicit Cloud(std::span<const Vec3> points)
      : all(points), few(thinned(points, 120)), index({all.begin(), all.end()}) {}
  std::span<const Vec3> all;
  std::vector<Vec3> few;
  PointIndex index;
};

struct Placing {
  Transform target_from_source;
  double cost = 0;
};

/// Pairs are sought in both directions, or the source would shrink onto part of the target.
Placing improved(const Cloud& source, const Cloud& target, const Transform& target_from_source) {
  Eigen::Matrix3Xd from(3, std::ssize(source.few) + std::ssize(target.few)), to(3, from.cols());
  Eigen::Index column = 0;
  Placing result;
  const auto pair = [&](Vec3 a, Vec3 b) {
    from.col(column) << a.x, a.y, a.z;
    to.col(column++) << b.x, b.y, b.z;
    result.cost += squared_norm(target_from_source(a) - b);
  };
  const Transform source_from_target = inverse(target_from_source);
  for (const Vec3& p : source.few) pair(p, target.all[target.index.nearest(target_from_source(p)).index]);
  for (const Vec3& p : target.few) pair(source.all[source.index.nearest(source_from_target(p)).index], p);
  const Eigen::Matrix4d m = Eigen::umeyama(from, to);
  const auto axis = [&](int c) { return Vec3{m(0, c), m(1, c), m(2, c)}; };
  result.target_from_source = {axis(0), axis(1), axis(2), axis(3)};
  return result;
}

}  // namespace

Transform placing_on(const Mesh& mesh, std::span<const Vec3> points) {
  const Cloud source(mesh.vertices), target(points);
  const Transform from = principal_frame(mesh.vertices), to = principal_frame(points);
  const Transform resize =
      scaling(Vec3{1, 1, 1} * (spread(points, to.origin) / spread(mesh.vertices, from.origin)));
  std::vector<Placing> tries{{translation(to.origin) * resize * translation(-from.origin)}};
  for (const double flip : {0.0, pi}) {
    for (int turn = 0; turn < 6; ++turn) {
      tries.push_back(
          {to * resize * rotation({turn * pi / 3, 0, 0}) * rotation({0, 0, flip}) * inverse(from)});
    }
  }
  parallel_for(tries.size(), [&](std::size_t i) {
    for (int step = 0; step < 15; ++step) tries[i] = improved(source, target, tries[i].target_from_source);
  });
  // Within one exam the attitude is right already, so another has to be clearly better.
  tries[0].cost *= 0.8;
  return std::ranges::min(tries, {}, &Placing::cost).target_from_source;
}

}  // namespace cavum
