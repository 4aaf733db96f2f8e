#include "cavum/core/transform.h"

#include <algorithm>

namespace cavum {

Transform operator*(const Transform& a, const Transform& b) {
  return {a.direction(b.x), a.direction(b.y), a.direction(b.z), a(b.origin)};
}

double determinant(const Transform& transform) { return dot(transform.x, cross(transform.y, transform.z)); }

Transform inverse(const Transform& transform) {
  const double d = determinant(transform);
  const Vec3 a = cross(transform.y, transform.z) / d;
  const Vec3 b = cross(transform.z, transform.x) / d;
  const Vec3 c = cross(transform.x, transform.y) / d;
  Transform result{{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}, {}};
  result.origin = -result.direction(transform.origin);
  return result;
}

bool is_invertible(const Transform& transform) {
  const double size = norm(transform.x) * norm(transform.y) * norm(transform.z);
  return std::isfinite(size) && is_finite(transform.origin) && std::abs(determinant(transform)) > 1e-6 * size;
}

bool is_rigid(const Transform& transform, double tolerance) {
  const auto& [x, y, z, origin] = transform;
  const std::array errors{norm(x) - 1, norm(y) - 1, norm(z) - 1, dot(x, y), dot(y, z), dot(z, x)};
  return std::ranges::all_of(errors, [&](double error) { return std::abs(error) <= tolerance; });
}

Transform translation(Vec3 offset) { return {.origin = offset}; }

Transform scaling(Vec3 factors) { return {{factors.x, 0, 0}, {0, factors.y, 0}, {0, 0, factors.z}, {}}; }

Transform rotation(Vec3 axis_angle) {
  const Vec3 axis = normalized(axis_angle);
  const Vec2 turn = unit_at(norm(axis_angle));
  const auto turned = [&](Vec3 v) {
    return v * turn.x + cross(axis, v) * turn.y + axis * (dot(axis, v) * (1 - turn.x));
  };
  return {turned({1, 0, 0}), turned({0, 1, 0}), turned({0, 0, 1}), {}};
}

Transform euler_rotation(double azimuth_deg, double elevation_deg, double roll_deg) {
  return rotation({0, 0, radians(azimuth_deg)}) * rotation({0, radians(elevation_deg), 0}) *
         rotation({radians(roll_deg), 0, 0});
}

Vec3 rotation_vector(const Transform& transform) {
  const auto& [x, y, z, origin] = transform;
  const Vec3 sine = Vec3{y.z - z.y, z.x - x.z, x.y - y.x} / 2;
  return normalized(sine) * std::atan2(norm(sine), (x.x + y.y + z.z - 1) / 2);
}

Transform made_rigid(const Transform& transform) {
  const Vec3 a = normalized(transform.x), b = normalized(transform.y), sum = normalized(a + b),
             difference = normalized(a - b);
  const Vec3 x = normalized(sum + difference), y = normalized(sum - difference);
  return {x, y, cross(x, y), transform.origin};
}

Transform interpolated(const Transform& from, const Transform& to, double share) {
  Transform between = from * rotation(rotation_vector(inverse(from) * to) * share);
  between.origin = lerp(from.origin, to.origin, share);
  return between;
}

std::array<double, 16> to_rows(const Transform& transform) {
  const auto& [x, y, z, o] = transform;
  return {x.x, y.x, z.x, o.x, x.y, y.y, z.y, o.y, x.z, y.z, z.z, o.z, 0, 0, 0, 1};
}

std::optional<Transform> from_rows(const std::array<double, 16>& rows) {
  const double off = std::abs(rows[12]) + std::abs(rows[13]) + std::abs(rows[14]) + std::abs(rows[15] - 1);
  if (!(off < 1e-4)) return std::nullopt;
  const auto column = [&](std::size_t c) { return Vec3{rows[c], rows[4 + c], rows[8 + c]}; };
  return Transform{column(0), column(1), column(2), column(3)};
}

}  // namespace cavum
