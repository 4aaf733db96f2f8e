#include "cavum/outlining/reshape.h"

#include <algorithm>

#include "cavum/core/curve.h"

namespace cavum {

Polygon pushed(std::span<const Vec2> curve, Vec2 centre, double radius) {
  const auto count = static_cast<std::size_t>(std::clamp(8 * perimeter(curve) / radius, 120.0, 2000.0));
  Polygon result = resample(curve, count);
  for (Vec2& p : result) {
    if (distance(p, centre) < radius) p = centre + normalized(p - centre) * radius;
  }
  return result;
}

Polygon pushed_along(Polygon curve, Vec2 from, Vec2 to, double radius) {
  // In short steps, so that a quick hand does not jump the line.
  const int steps = 1 + static_cast<int>(4 * distance(from, to) / radius);
  for (int step = 1; step <= steps; ++step) {
    const Vec2 centre = lerp(from, to, real(step) / steps);
    if (nearest_on_boundary(curve, centre).distance < radius) curve = pushed(curve, centre, radius);
  }
  return curve;
}

Polygon spliced(std::span<const Vec2> curve, std::span<const Vec2> stroke) {
  const std::size_t n = curve.size();
  const std::size_t from = nearest_on_boundary(curve, stroke.back()).edge,
                    to = nearest_on_boundary(curve, stroke.front()).edge;
  // Either way round the curve leads from the stroke's end back to its start.
  std::array<Polygon, 2> ways;
  for (std::size_t i = from; i != to; i = (i + 1) % n) ways[0].push_back(curve[(i + 1) % n]);
  for (std::size_t k = 0; k < n - ways[0].size(); ++k) ways[1].push_back(curve[(from + n - k) % n]);
  const auto apart = [&](const Polygon& way) {
    return way.empty() ? 0 : distance(way[way.size() / 2], stroke[stroke.size() / 2]);
  };
  Polygon result(stroke.begin(), stroke.end());
  const Polygon& kept = apart(ways[0]) > apart(ways[1]) ? ways[0] : ways[1];
  result.insert(result.end(), kept.begin(), kept.end());
  return result;
}

}  // namespace cavum
