#include "cavum/core/polygon.h"

#include <algorithm>
#include <limits>

namespace cavum {
namespace {

constexpr int scan_lines = 400;

template <class Visit>
void for_each_edge(std::span<const Vec2> polygon, Visit visit) {
  for (std::size_t i = 0; i < polygon.size(); ++i)
    visit(polygon[i], polygon[i + 1 < polygon.size() ? i + 1 : 0]);
}

/// Calls `visit(x, +1 or -1)` where an edge crosses the line at `y`.
template <class Visit>
void for_each_crossing(std::span<const Vec2> polygon, double y, Visit visit) {
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    if ((a.y > y) != (b.y > y)) visit(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x), b.y > a.y ? -1 : 1);
  });
}

/// crossings_at() for each of the ascending `ys`. Each edge visits only the lines that it spans.
std::vector<std::vector<double>> crossings_at_each(std::span<const Vec2> polygon,
                                                   std::span<const double> ys) {
  std::vector<std::vector<double>> all(ys.size());
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    for (auto y = std::ranges::lower_bound(ys, std::min(a.y, b.y)); y != ys.end() && *y < std::max(a.y, b.y);
         ++y)
      all[y - ys.begin()].push_back(a.x + (*y - a.y) / (b.y - a.y) * (b.x - a.x));
  });
  for (std::vector<double>& xs : all) std::ranges::sort(xs);
  return all;
}

}  // namespace

double signed_area(std::span<const Vec2> polygon) {
  double sum = 0;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) { sum += cross(a - polygon[0], b - polygon[0]); });
  return sum / 2;
}

double perimeter(std::span<const Vec2> polygon) {
  double sum = 0;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) { sum += distance(a, b); });
  return sum;
}

Vec2 centroid(std::span<const Vec2> polygon) {
  const Vec2 origin = polygon[0];
  Vec2 moment;
  for_each_edge(polygon,
                [&](Vec2 a, Vec2 b) { moment += (a + b - origin * 2) * cross(a - origin, b - origin); });
  return origin + moment / (6 * signed_area(polygon));
}

bool contains(std::span<const Vec2> polygon, Vec2 point) {
  bool inside = false;
  for_each_crossing(polygon, point.y, [&](double x, int) { inside = inside != (x > point.x); });
  return inside;
}

BoundaryPoint nearest_on_boundary(std::span<const Vec2> polygon, Vec2 point) {
  BoundaryPoint best{.distance = std::numeric_limits<double>::infinity()};
  std::size_t edge = 0;
  for_each_edge(polygon, [&](Vec2 a, Vec2 b) {
    const double along = dot(point - a, b - a);
    const double length2 = squared_norm(b - a);
    const Vec2 foot = along <= 0 ? a : along >= length2 ? b : lerp(a, b, along / length2);
    const double distance2 = squared_norm(point - foot);
    if (distance2 < best.distance) best = {foot, distance2, edge};
    ++edge;
  });
  best.distance = std::sqrt(best.distance);
  return best;
}

double signed_distance(std::span<const Vec2> polygon, Vec2 point) {
  const double d = nearest_on_boundary(polygon, point).distance;
  return contains(polygon, point) ? -d : d;
}

bool crosses_itself(std::span<const Vec2> polygon) {
  if (polygon.size() < 4) return false;
  const auto [low, high] = extent(polygon);
  double forward = 0, backward = 0, repeated = 0;
  std::vector<std::pair<double, int>> crossings;
  for (int line = 0; line < scan_lines; ++line) {
    crossings.clear();
    for_each_crossing(polygon, std::lerp(low.y, high.y, (line + 0.5) / scan_lines),
                      [&](double x, int sense) { crossings.emplace_back(x, sense); });
    std::ranges::sort(crossings);
    int winding = 0;
    for (std::size_t i = 0; i + 1 < crossings.size(); ++i) {
      winding += crossings[i].second;
      if (winding == 0) continue;
      (winding == 1    ? forward
       : winding == -1 ? backward
                       : repeated) += crossings[i + 1].first - crossings[i].first;
    }
  }
  return std::min(forward, backward) + repeated > 2e-4 * (forward + backward + repeated);
}

double dice_overlap(std::span<const Vec2> a, std::span<const Vec2> b) {
  const auto [low, high] = extent(a);
  std::array<double, scan_lines> ys{};
  for (int line = 0; line < scan_lines; ++line)
    ys[line] = std::lerp(low.y, high.y, (line + 0.5) / scan_lines);
  const auto of_a = crossings_at_each(a, ys), of_b = crossings_at_each(b, ys);
  double shared = 0;
  for (int line = 0; line < scan_lines; ++line) {
    const std::vector<double>&in_a = of_a[line], &in_b = of_b[line];
    for (std::size_t i = 0; i + 1 < in_a.size(); i += 2) {
      for (std::size_t j = 0; j + 1 < in_b.size(); j += 2) {
        shared += std::max(0.0, std::min(in_a[i + 1], in_b[j + 1]) - std::max(in_a[i], in_b[j]));
      }
    }
  }
  return 2 * shared * (high.y - low.y) / scan_lines / (std::abs(signed_area(a)) + std::abs(signed_area(b)));
}

std::vector<Vec2> interior_points(std::span<const Vec2> polygon, double spacing) {
  const auto [low, high] = extent(polygon);
  std::vector<Vec2> points;
  for (auto row = std::lround(std::ceil(low.y / spacing)); real(row) * spacing <= high.y; ++row) {
    const std::vector<double> xs = crossings_at(polygon, real(row) * spacing);
    for (std::size_t i = 0; i < xs.size(); i += 2) {
      for (auto column = std::lround(std::ceil(xs[i] / spacing)); real(column) * spacing < xs[i + 1];
           ++column) {
        points.push_back(Vec2{real(column), real(row)} * spacing);
      }
    }
  }
  return points;
}

std::pair<Vec2, Vec2> extent(std::span<const Vec2> polygon) {
  Vec2 low = polygon[0], high = polygon[0];
  for (const Vec2& p : polygon) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  return {low, high};
}

Polygon convex_hull(Polygon points) {
  std::ranges::sort(points, {}, [](Vec2 p) { return std::pair(p.x, p.y); });
  if (points.size() < 3) return points;
  Polygon hull;
  for (int side = 0; side < 2; ++side) {
    const std::size_t fixed = hull.size();
    for (const Vec2& p : points) {
      while (hull.size() > fixed + 1 && cross(hull.back() - hull[hull.size() - 2], p - hull.back()) <= 0)
        hull.pop_back();
      hull.push_back(p);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

std::vector<double> crossings_at(std::span<const Vec2> polygon, double y) {
  std::vector<double> xs;
  for_each_crossing(polygon, y, [&](double x, int) { xs.push_back(x); });
  std::ranges::sort(xs);
  return xs;
}

}  // namespace cavum
