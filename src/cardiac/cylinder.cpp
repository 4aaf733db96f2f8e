#include <fmt/core.h>

#include <map>

#include "ventricle_methods.h"

namespace cavum {
namespace {

/// Heights and radii on one side of one slice, from the apex on.
using Meridian = std::vector<Vec2>;

/// Straight in the square of the radius, which is exact for the parabola at a round apex.
double radius_on(const Meridian& meridian, double height) {
  const auto after = std::ranges::upper_bound(meridian, height, {}, &Vec2::x);
  if (after == meridian.end()) return meridian.back().y;
  if (after == meridian.begin()) return 0;
  return std::sqrt(
      std::lerp(square(after[-1].y), square(after->y), (height - after[-1].x) / (after->x - after[-1].x)));
}

}  // namespace

Mesh cylinder_model(const VentricleSetup& setup, int frame) {
  constexpr std::uint32_t discs = 50, angles = 72;
  const Transform axis_from_space = inverse(long_axis_frame(setup.apex_mm, setup.base_mm));
  std::map<long, Meridian> meridians;  // by steps of 5 degrees
  Interval heights{HUGE_VAL, -HUGE_VAL};
  for (const WallMark& mark : setup.traced) {
    if (mark.frame != frame) continue;
    const Vec3 p = axis_from_space(mark.point_mm);
    heights = {std::min(heights.low, p.z), std::max(heights.high, p.z)};
    if (std::hypot(p.x, p.y) > 2)
      meridians[(std::lround(std::atan2(p.y, p.x) / (2 * pi) * angles) + angles) % angles].push_back(
          {p.z, std::hypot(p.x, p.y)});
  }
  if (heights.low > heights.high) return {};
  std::erase_if(meridians, [](const auto& row) { return row.second.size() < 2; });
  if (meridians.size() < 3)
    throw InputError(
        fmt::format("The tracing on frame {} needs several points on each wall of two apical views at least. "
                    "Go on tracing.",
                    frame + 1));
  // The apex hardly moves, but the base is where the clicks put it only on their own frame.
  heights = {std::min(0.0, heights.low - 0.1),
             frame == setup.frame ? distance(setup.apex_mm, setup.base_mm) : heights.high};
  for (auto& [angle, meridian] : meridians) {
    meridian.push_back({heights.low, 0});
    std::ranges::sort(meridian, {}, &Vec2::x);
  }

  Mesh mesh{{{0, 0, heights.low}, {0, 0, heights.high}}, {}};
  for (std::uint32_t disc = 0; disc < discs; ++disc) {
    const double height = std::lerp(heights.low, heights.high, 1 - std::cos(pi / 2 * (disc + 1) / discs));
    for (std::uint32_t angle = 0; angle < angles; ++angle) {
      const auto next = meridians.upper_bound(angle),
                 after = next == meridians.end() ? meridians.begin() : next,
                 before = std::prev(next == meridians.begin() ? meridians.end() : next);
      const double share = real((angle - before->first + angles) % angles) /
                           real((after->first - before->first + angles) % angles);
      const Vec2 at = unit_at(2 * pi * angle / angles) *
                      std::lerp(radius_on(before->second, height), radius_on(after->second, height), share);
      mesh.vertices.push_back({at.x, at.y, height});
      const std::uint32_t here = 2 + disc * angles + angle, beside = 2 + disc * angles + (angle + 1) % angles;
      if (disc == 0) mesh.triangles.push_back({0, beside, here});
      if (disc + 1 == discs) mesh.triangles.push_back({1, here, beside});
      if (disc + 1 < discs)
        mesh.triangles.insert(mesh.triangles.end(),
                              {{here, beside, beside + angles}, {here, beside + angles, here + angles}});
    }
  }
  return mesh;
}

}  // namespace cavum
