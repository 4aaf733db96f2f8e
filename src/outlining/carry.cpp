#include "cavum/outlining/carry.h"

#include <algorithm>

#include "cavum/core/error.h"
#include "cavum/core/plane.h"
#include "cavum/outlining/wall_finder.h"

namespace cavum {
namespace {

constexpr double least_step_mm = 2.5, longest_step_mm = 15;

struct Prior {
  Polygon curve_px;
  double step_mm = 0;  ///< The farthest that any of it is from the new plane.
};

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

/// The wall as followed from the prior or as found afresh from its middle, whichever is better seen. The
/// second copes with the quick shrinking near an organ's end.
std::optional<Polygon> next_wall(const WallFinder& finder, const Prior& prior, double pixel_mm) {
  const double area = std::abs(signed_area(prior.curve_px));
  std::vector<Proposal> candidates{finder.follow(prior.curve_px, (3 + 1.5 * prior.step_mm) / pixel_mm)};
  const std::vector<Vec2> inside = interior_points(prior.curve_px, std::sqrt(area) / 12);
  if (!inside.empty() && (!candidates[0].sure || candidates[0].seen_share < 0.85)) {
    try {
      candidates.push_back(finder.propose(
          std::ranges::min(inside, {}, [&](Vec2 p) { return signed_distance(prior.curve_px, p); })));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): then there is only the first candidate
    }
  }
  // A lumen may shrink quickly, but it neither jumps aside nor swells by more than a steep wall allows.
  const double allowed_px = (4 + 3 * prior.step_mm) / pixel_mm;
  std::erase_if(candidates, [&](const Proposal& candidate) {
    return !candidate.sure || std::abs(signed_area(candidate.curve_px)) < 0.12 * area ||
           std::ranges::any_of(
               candidate.curve_px, [&](Vec2 p) { return signed_distance(prior.curve_px, p) > allowed_px; });
  });
  if (candidates.empty()) return std::nullopt;
  return std::ranges::max(candidates, {}, &Proposal::seen_share).curve_px;
}

}  // namespace

Carried carry_outline(const Sweep& sweep, const std::function<Image(std::size_t)>& picture, std::size_t start,
                      std::span<const Vec2> curve_px, const Progress& progress) {
  if (!sweep.reference_from_image(start)) {
    throw InputError("An outline can be carried only from a frame with a pose and a calibration.");
  }
  const Vec2 spacing_mm = sweep.calibration->spacing_mm();
  Carried carried;
  std::size_t visited = 0;
  for (const std::size_t direction :
       {std::size_t{1}, ~std::size_t{0}}) {  // the second steps back, and ends by wrapping
    std::size_t last = start;
    Polygon wall(curve_px.begin(), curve_px.end());
    for (std::size_t frame = start + direction; frame < sweep.frames.size(); frame += direction) {
      progress.report(visited++, sweep.frames.size());
      const auto pose = sweep.reference_from_image(frame);
      if (!pose || !sweep.frames[frame].has_image) continue;
      const Prior prior = projected(wall, *sweep.reference_from_image(last), *pose);
      if (prior.step_mm < least_step_mm) continue;
      const auto found =
          prior.step_mm > longest_step_mm
              ? std::nullopt
              : next_wall(WallFinder(picture(frame), sweep.region), prior, (spacing_mm.x + spacing_mm.y) / 2);
      if (!found) {
        carried.unsure_frames.push_back(frame);
        break;
      }
      wall = carried.curves_px[frame] = *found;
      last = frame;
    }
  }
  return carried;
}

}  // namespace cavum
