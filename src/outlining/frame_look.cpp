#include "frame_look.h"

#include <algorithm>

#include "cavum/core/curve.h"
#include "cavum/core/error.h"
#include "cavum/core/statistics.h"
#include "share_map.h"

namespace cavum {
namespace {

/// Within this share of white, what lies outside an outline looks like its content.
constexpr double like_the_content = 0.06;
constexpr double most_open_share = 0.1;
/// A click's wall must hold this much of the followed one, and be this much wider, to be the whole lumen.
constexpr double least_held = 0.85, least_widening = 1.08;

}  // namespace

FrameLook::FrameLook(const Outliner& outliner, Image image, const EchoRegion& region, WallSide side)
    : outliner_(outliner), image_(std::move(image)), region_(region), side_(side), grey_(to_grey(image_)) {
  std::vector<double> some;
  for (std::size_t i = 0; i < grey_.values.size(); i += grey_.values.size() / 4000 * 2 + 1)
    some.push_back(grey_.values[i]);
  black_ = std::ranges::min(some);
  white_ = quantile(some, 0.995);
}

double FrameLook::content_grey(std::span<const Vec2> curve_px) const {
  if (white_ <= black_) return 0;
  std::vector<double> inside{grey_at(centroid(curve_px))};
  for (const Vec2& p : interior_points(curve_px, std::max(radius_of(curve_px) / 8, 0.5)))
    inside.push_back(grey_at(p));
  return quantile(inside, 0.5);
}

/// The share of the curve that has nothing but more of the content behind it, for a third of a radius.
double FrameLook::open_share(std::span<const Vec2> curve_px) const {
  constexpr std::size_t rays = 48;
  constexpr int steps = 6;
  const Polygon curve = resample(curve_px, rays);
  const double content = content_grey(curve),
               step_px = radius_of(curve) / 3 / steps * (signed_area(curve) > 0 ? 1 : -1);
  double open = 0;
  for (std::size_t i = 0; i < rays; ++i) {
    const Vec2 along = normalized(curve[(i + 1) % rays] - curve[(i + rays - 1) % rays]) * step_px;
    double unlike = 0;
    for (int step = 1; step <= steps; ++step) {
      const Vec2 p = curve[i] + Vec2{along.y, -along.x} * step;
      unlike += std::abs((grey_at(p - along) + grey_at(p) + grey_at(p + along)) / 3 - content) / steps;
    }
    open += unlike < like_the_content ? 1 : 0;
  }
  return open / rays;
}

std::optional<FoundWall> FrameLook::wall_round(Vec2 seed_px) const {
  if (white_ <= black_) return std::nullopt;  // the probe is in the air
  try {
    FoundWall wall = outliner_.find(image_, region_, {seed_px}, side_);
    wall.assessment.sure = wall.assessment.sure || wall.likely;
    return wall;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<FoundWall> FrameLook::walls_near(std::span<const Vec2> expected_px) const {
  if (white_ <= black_) return {};
  std::vector<FoundWall> walls = outliner_.follow(image_, region_, expected_px, {}, side_);
  for (FoundWall& wall : walls) {
    if (wall.assessment.sure && open_share(wall.curve_px) < most_open_share) continue;
    const auto second = wall_round(deepest_point(wall.curve_px));
    if (!second || !second->assessment.sure) continue;
    const bool holds = share_within(wall.curve_px, second->curve_px) > least_held;
    if (wall.assessment.sure
            ? holds && radius_of(second->curve_px) > least_widening * radius_of(wall.curve_px)
            : holds || share_within(second->curve_px, wall.curve_px) > least_held) {
      wall = *second;
    }
  }
  return walls;
}

}  // namespace cavum
