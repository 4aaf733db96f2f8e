#include "cavum/core/plane.h"

#include <Eigen/Eigenvalues>

#include <algorithm>

namespace cavum {

Plane plane_through(Vec3 origin, Vec3 normal) {
  const Vec3 n = normalized(normal);
  const Vec3 u = normalized(cross(std::abs(n.y) < 0.9 ? Vec3{0, 1, 0} : Vec3{1, 0, 0}, n));
  return {origin, u, cross(n, u), n};
}

Plane image_plane(const Transform& space_from_image) {
  const Vec3 u = normalized(space_from_image.x);
  const Vec3 n = normalized(cross(space_from_image.x, space_from_image.y));
  return {space_from_image.origin, u, cross(n, u), n};
}

Transform principal_frame(std::span<const Vec3> points) {
  Vec3 mean;
  for (const Vec3& p : points) mean += p / real(points.size());
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const Vec3& p : points) {
    const Eigen::Vector3d d(p.x - mean.x, p.y - mean.y, p.z - mean.z);
    scatter += d * d.transpose();
  }
  const Eigen::Matrix3d axes = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(scatter).eigenvectors();
  const auto signed_axis = [&](int column) {
    const Vec3 axis{axes(0, column), axes(1, column), axes(2, column)};
    double skew = 0;
    for (const Vec3& p : points) skew += square(dot(p - mean, axis)) * dot(p - mean, axis);
    return skew < 0 ? -axis : axis;
  };
  const Vec3 x = signed_axis(2);
  const Vec3 y = signed_axis(1);
  return {x, y, cross(x, y), mean};
}

Box bounds(std::span<const Vec3> points, const Transform& box_from_space) {
  Box box{box_from_space(points.front()), box_from_space(points.front())};
  for (const Vec3& point : points) {
    const Vec3 p = box_from_space(point);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      box.low[axis] = std::min(box.low[axis], p[axis]);
      box.high[axis] = std::max(box.high[axis], p[axis]);
    }
  }
  return box;
}

}  // namespace cavum
