#pragma once

#include "cavum/core/polygon.h"

// Corrections to a dense closed curve.
namespace cavum {

/// The curve, pushed clear of a disc.
Polygon pushed(std::span<const Vec2> curve, Vec2 centre, double radius);

/// The curve, after the disc has moved from one place to the other. It is unchanged if they never touch.
Polygon pushed_along(Polygon curve, Vec2 from, Vec2 to, double radius);

/// The curve with `stroke` in place of the part that it runs beside: of the two parts between the points
/// nearest to its ends, the one that lies nearer to it.
Polygon spliced(std::span<const Vec2> curve, std::span<const Vec2> stroke);

}  // namespace cavum
