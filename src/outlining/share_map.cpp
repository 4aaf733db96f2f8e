#include "share_map.h"

#include <algorithm>
#include <map>

#include "cavum/core/curve.h"
#include "cavum/core/parallel.h"

namespace cavum {

Square square_round(std::span<const Vec2> points, double margin) {
  const auto [low, high] = extent(points);
  return {(low + high) / 2, margin * std::max({high.x - low.x, high.y - low.y, 1.0})};
}

double ShareMap::at(Vec2 pixel) const {
  const Vec2 off = pixel - square.centre;
  if (std::max(std::abs(off.x), std::abs(off.y)) > square.side / 2) return 0;
  return cells.sample(square.to_cell(pixel, cells.width));
}

ShareMap filled(std::span<const Vec2> polygon, const Square& square, int cells) {
  ShareMap map{square, GreyImage(cells, cells)};
  for (int y = 0; y < cells; ++y) {
    const std::vector<double> ends = crossings_at(polygon, square.to_pixel({0, real(y)}, cells).y);
    for (std::size_t i = 0; i + 1 < ends.size(); i += 2) {
      const double from = square.to_cell({ends[i], 0}, cells).x,
                   to = square.to_cell({ends[i + 1], 0}, cells).x;
      for (int x = 0; x < cells; ++x)
        map.cells.at(x, y) +=
            static_cast<float>(std::max(0.0, std::min(to, x + 0.5) - std::max(from, x - 0.5)));
    }
  }
  return map;
}

std::vector<Polygon> borders_of(const ShareMap& map) {
  const int size = map.cells.width;
  using Cell = std::pair<int, int>;
  const auto share = [&](Cell cell) {
    const auto [x, y] = cell;
    return x < 0 || y < 0 || x >= size || y >= size ? 0.0 : map.cells.at(x, y);
  };
  // A border crosses the gap between a cell inside and one outside, and leads from each such gap to the next.
  using Gap = std::pair<Cell, Cell>;
  std::map<Gap, Gap> next;
  for (int y = -1; y < size; ++y) {
    for (int x = -1; x < size; ++x) {
      const std::array<Cell, 4> corners{{{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}}};
      const auto inside = [&](int corner) { return share(corners[corner % 4]) > 0.5; };
      for (int last = 0; last < 4; ++last) {
        if (!inside(last) || inside(last + 1)) continue;
        int first = last + 4;
        while (inside(first - 1)) --first;
        next[{corners[last], corners[(last + 1) % 4]}] = {corners[first % 4], corners[(first - 1) % 4]};
      }
    }
  }
  std::vector<Polygon> borders;
  while (!next.empty()) {
    Polygon border;
    for (auto step = next.begin(); step != next.end();) {
      const auto [in, out] = step->first;
      const Vec2 cell = lerp(Vec2{real(in.first), real(in.second)}, Vec2{real(out.first), real(out.second)},
                             (share(in) - 0.5) / (share(in) - share(out)));
      border.push_back(map.square.to_pixel(cell, size));
      step = next.find(next.extract(step).mapped());
    }
    if (signed_area(border) > square(map.square.side / size)) borders.push_back(std::move(border));
  }
  std::ranges::sort(borders, {}, [](const Polygon& border) { return -signed_area(border); });
  // An island in a hole is part of what lies round the hole.
  for (std::size_t i = borders.size(); i-- > 1;) {
    if (std::any_of(borders.begin(), borders.begin() + static_cast<std::ptrdiff_t>(i),
                    [&](const Polygon& larger) { return contains(larger, borders[i][0]); }))
      borders.erase(borders.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return borders;
}

const Polygon& border_at(std::span<const Polygon> borders, Vec2 point) {
  return *std::ranges::min_element(borders, {},
                                   [&](const Polygon& border) { return signed_distance(border, point); });
}

double radius_of(std::span<const Vec2> polygon) { return std::sqrt(std::abs(signed_area(polygon)) / pi); }

Vec2 deepest_point(std::span<const Vec2> polygon) {
  const Polygon rough = resample(polygon, 48);
  std::vector<Vec2> inside = interior_points(rough, std::max(radius_of(rough) / 7, 1e-3));
  inside.push_back(centroid(polygon));
  std::vector<double> distances(inside.size());
  parallel_for(inside.size(), [&](std::size_t i) { distances[i] = signed_distance(rough, inside[i]); });
  return inside[std::ranges::min_element(distances) - distances.begin()];
}

Polygon united(std::span<const Vec2> a, std::span<const Vec2> b) {
  constexpr int cells = 160;
  Polygon both(a.begin(), a.end());
  both.insert(both.end(), b.begin(), b.end());
  ShareMap map = filled(a, square_round(both, 1.1), cells);
  std::ranges::transform(map.cells.values, filled(b, map.square, cells).cells.values,
                         map.cells.values.begin(), std::ranges::max);
  const std::vector<Polygon> borders = borders_of(map);
  return borders.empty() ? convex_hull(both) : borders[0];
}

double share_within(std::span<const Vec2> part, std::span<const Vec2> whole) {
  const double area = std::abs(signed_area(part));
  return area > 0 ? dice_overlap(part, whole) * (area + std::abs(signed_area(whole))) / 2 / area : 0;
}

}  // namespace cavum
