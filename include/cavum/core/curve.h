#pragma once

#include "cavum/core/polygon.h"

// Closed curves, from sparse points to dense ones and back.
namespace cavum {

/// The points that smooth_curve() makes of each edge. Point `i` of the input is point `i * curve_steps`.
inline constexpr std::size_t curve_steps = 6;

/// A smooth closed curve through `points`. It follows a circle through points on a circle, however they
/// are spaced.
Polygon smooth_curve(std::span<const Vec2> points);

/// As smooth_curve(), for a polygon that may be meant as it stands: a sharp turn stays a corner, and so does
/// a point between edges of very different length, as in an outline that follows pixels.
Polygon rounded_polygon(std::span<const Vec2> points);

/// `count` points at equal distances along the polygon, from its first point.
Polygon resample(std::span<const Vec2> polygon, std::size_t count);

/// Few points whose smooth_curve() stays within about `tolerance` of `curve`.
Polygon control_points(std::span<const Vec2> curve, double tolerance);

/// Drops each point that is within `tolerance` of the one before it, and a last point that repeats the first.
Polygon without_repeats(std::span<const Vec2> polygon, double tolerance);

}  // namespace cavum
