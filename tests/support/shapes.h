#pragma once

#include "cavum/core/outline.h"
#include "cavum/core/plane.h"
#include "cavum/core/polygon.h"

// Outlines whose volumes have closed forms.
namespace cavum {

inline Polygon circle(Vec2 centre, double radius, int points = 48) {
  Polygon polygon;
  for (int i = 0; i < points; ++i) polygon.push_back(centre + unit_at(2 * pi * i / points) * radius);
  return polygon;
}

inline Outline outline_on(const Plane& plane, const Polygon& polygon) {
  Outline outline;
  for (const Vec2& point : polygon) outline.points_mm.push_back(plane(point));
  return outline;
}

inline double ball_ml(double radius_mm) { return 4 * pi / 3 * std::pow(radius_mm, 3) / 1000; }

/// Evenly spaced along z, the first and last half a step from the poles.
inline std::vector<Outline> ball_outlines(double radius_mm, int planes) {
  std::vector<Outline> outlines;
  for (int i = 0; i < planes; ++i) {
    const double z = radius_mm * ((2.0 * i + 1) / planes - 1);
    outlines.push_back(
        outline_on({.origin = {0, 0, z}}, circle({}, std::sqrt(square(radius_mm) - square(z)))));
  }
  return outlines;
}

inline std::vector<Outline> moved(std::vector<Outline> outlines, const Transform& transform) {
  for (Outline& outline : outlines) {
    for (Vec3& point : outline.points_mm) point = transform(point);
  }
  return outlines;
}

}  // namespace cavum
