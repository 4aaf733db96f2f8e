#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cavum/core/vec.h"

namespace cavum {

/// A closed polygon; the last point joins the first.
using Polygon = std::vector<Vec2>;

/// Positive when the points run from +x towards +y.
double signed_area(std::span<const Vec2> polygon);
double perimeter(std::span<const Vec2> polygon);

/// The centre of the enclosed area. Precondition: the area is not zero.
Vec2 centroid(std::span<const Vec2> polygon);

bool contains(std::span<const Vec2> polygon, Vec2 point);

struct BoundaryPoint {
  Vec2 point;
  double distance = 0;
  std::size_t edge = 0;  ///< It lies between this point of the polygon and the next.
};
BoundaryPoint nearest_on_boundary(std::span<const Vec2> polygon, Vec2 point);

/// The distance to the boundary, negative inside.
double signed_distance(std::span<const Vec2> polygon, Vec2 point);

/// True if the polygon winds round some area twice or in both senses. Touching itself is no crossing, and
/// neither is a kink from rounding that holds under 0.02 % of the area.
bool crosses_itself(std::span<const Vec2> polygon);

/// The area inside both polygons over the mean of their areas.
double dice_overlap(std::span<const Vec2> a, std::span<const Vec2> b);

/// The points of a square grid that lie inside.
std::vector<Vec2> interior_points(std::span<const Vec2> polygon, double spacing);

/// The corners of the bounding rectangle. Precondition: there is a point.
std::pair<Vec2, Vec2> extent(std::span<const Vec2> polygon);

/// The corners of the smallest convex polygon round the points.
Polygon convex_hull(Polygon points);

/// The x of each crossing of the line at `y`, ascending. The inside lies between the first two, the next
/// two, and so on.
std::vector<double> crossings_at(std::span<const Vec2> polygon, double y);

}  // namespace cavum
