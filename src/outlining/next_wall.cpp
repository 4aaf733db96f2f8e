#include "next_wall.h"

#include <algorithm>

#include "cavum/core/error.h"
#include "cavum/core/plane.h"

namespace cavum {

Prior projected(std::span<const Vec2> curve_px, const Transform& from, const Transform& to) {
  const Plane plane = image_plane(to);
  const Transform image_from_reference = inverse(to);
  Prior prior;
  for (const Vec2& p : curve_px) {
    const Vec3 pixel = image_from_reference(plane(plane.project(from(p))));
    prior.curve_px.push_back({pixel.x, pixel.y});
    prior.step_mm = std::max(prior.step_mm, std::abs(plane.height(from(p))));
  }
  return prior;
}

std::optional<Proposal> next_wall(const WallFinder& finder, std::span<const Vec2> prior_px, double reach_px,
                                  double allowed_px) {
  const double area = std::abs(signed_area(prior_px));
  std::vector<Proposal> candidates{finder.follow(prior_px, reach_px)};
  const std::vector<Vec2> inside = interior_points(prior_px, std::sqrt(area) / 12);
  if (!inside.empty() && (!candidates[0].sure || candidates[0].seen_share < 0.85)) {
    try {
      candidates.push_back(
          finder.propose(std::ranges::min(inside, {}, [&](Vec2 p) { return signed_distance(prior_px, p); })));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): then there is only the first candidate
    }
  }
  std::erase_if(candidates, [&](const Proposal& candidate) {
    return !candidate.sure || std::abs(signed_area(candidate.curve_px)) < 0.12 * area ||
           std::ranges::any_of(
               candidate.curve_px, [&](Vec2 p) { return signed_distance(prior_px, p) > allowed_px; });
  });
  if (candidates.empty()) return std::nullopt;
  return std::ranges::max(candidates, {}, &Proposal::seen_share);
}

}  // namespace cavum
