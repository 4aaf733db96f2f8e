#pragma once

#include <span>

#include "cavum/core/transform.h"

namespace cavum {

/// A plane with right-handed orthonormal axes, in mm.
struct Plane {
  Vec3 origin;
  Vec3 u{1, 0, 0}, v{0, 1, 0}, normal{0, 0, 1};

  bool operator==(const Plane&) const = default;
  double height(Vec3 point) const { return dot(point - origin, normal); }
  Vec2 project(Vec3 point) const { return {dot(point - origin, u), dot(point - origin, v)}; }
  Vec3 direction(Vec2 along) const { return u * along.x + v * along.y; }
  Vec3 operator()(Vec2 point) const { return origin + direction(point); }
};

Plane plane_through(Vec3 origin, Vec3 normal);

/// The plane in which an image lies, with `u` along its rows.
Plane image_plane(const Transform& space_from_image);

/// The rigid frame at the mean of `points` whose x, y and z run from the widest spread to the narrowest.
/// x and y point towards the longer tail, so the frame follows the points through any rigid motion.
Transform principal_frame(std::span<const Vec3> points);

struct Box {
  Vec3 low, high;
  Vec3 size() const { return high - low; }
  Vec3 centre() const { return (low + high) / 2; }
};

/// The bounds of `points` after `box_from_space`. Precondition: there is a point.
Box bounds(std::span<const Vec3> points, const Transform& box_from_space = {});

}  // namespace cavum
