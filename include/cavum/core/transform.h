#pragma once

#include <array>
#include <optional>

#include "cavum/core/vec.h"

namespace cavum {

/// An affine map of column vectors. Name one by its frames: `a_from_b * b_from_c` is `a_from_c`.
struct Transform {
  Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};  ///< The images of the axes.
  Vec3 origin;

  bool operator==(const Transform&) const = default;
  Vec3 direction(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
  Vec3 operator()(Vec3 point) const { return direction(point) + origin; }
  Vec3 operator()(Vec2 point) const { return x * point.x + y * point.y + origin; }
};

Transform operator*(const Transform& a, const Transform& b);
double determinant(const Transform& transform);

/// Precondition: is_invertible().
Transform inverse(const Transform& transform);

/// False for a matrix with non-finite numbers or with axes that do not span space.
bool is_invertible(const Transform& transform);

/// True if the axes are orthonormal to within `tolerance`.
bool is_rigid(const Transform& transform, double tolerance);

Transform translation(Vec3 offset);
Transform scaling(Vec3 factors);

/// The rotation about `axis_angle` through its length in radians.
Transform rotation(Vec3 axis_angle);

/// About z, then the turned y, then the turned x, as magnetic trackers state it.
Transform euler_rotation(double azimuth_deg, double elevation_deg, double roll_deg);

/// The inverse of rotation(), for turns of under half a circle.
Vec3 rotation_vector(const Transform& transform);
/// The nearest pose with unit, perpendicular and right-handed axes.
Transform made_rigid(const Transform& transform);
/// The pose `share` of the way from `from` to `to`, turning steadily about one axis.
Transform interpolated(const Transform& from, const Transform& to, double share);

/// The 4 x 4 matrix, row by row.
std::array<double, 16> to_rows(const Transform& transform);

/// Empty unless the last row is 0 0 0 1.
std::optional<Transform> from_rows(const std::array<double, 16>& rows);

}  // namespace cavum
