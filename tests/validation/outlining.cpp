#include "cavum/core/statistics.h"
#include "cavum/outlining/carry.h"
#include "cavum/outlining/wall_finder.h"
#include "cavum/simulation/scan.h"
#include "cavum/simulation/shapes.h"
#include "cavum/volumetry/volume.h"
#include "validation/experiment.h"

namespace cavum {
namespace {

/// A person clicks somewhere in the inner half of the lumen, not at its centre.
Polygon propose_on(const SimulatedSweep& sweep, std::size_t frame) {
  const Polygon wall = sweep.walls_px(frame).at(0);
  return WallFinder(sweep.render(frame), sweep.sweep.region)
      .propose(lerp(centroid(wall), wall[frame * 37 % wall.size()], 0.4))
      .curve_px;
}

/// One click in the proximal sweep and two in the distal one, each carried.
VolumeResult volume_from_three_clicks(const std::vector<SimulatedSweep>& sweeps) {
  std::map<std::pair<int, std::size_t>, Polygon> curves;
  for (const auto& [s, start] : {std::pair<int, std::size_t>(0, 10), {1, 7}, {1, 20}}) {
    const SimulatedSweep& sweep = sweeps[s];
    const Polygon& first = curves[{s, start}] = propose_on(sweep, start);
    for (const auto& [frame, curve] :
         carry_outline(sweep.sweep, [&](std::size_t f) { return sweep.render(f); }, start, first).curves_px)
      curves.try_emplace({s, frame}, curve);
  }
  std::vector<Outline> outlines;
  for (const auto& [place, curve] : curves) {
    Outline& outline = outlines.emplace_back(Outline{.sweep = place.first + 1, .assisted = true});
    std::ranges::transform(curve, std::back_inserter(outline.points_mm),
                           *sweeps[place.first].sweep.reference_from_image(place.second));
  }
  return measure_volume(outlines);
}

}  // namespace

void validate_outlining(Results& results) {
  Results::table("Assisted outlining on simulated sweeps",
                 {"Stomach (ml)", "Scans", "Mean Dice of one click", "Three clicks: mean error (%)",
                  "Worst (%)", "Intervals that hold the truth"});
  for (const int true_ml : {120, 300, 500, 900}) {
    std::vector<double> overlaps, errors;
    int held = 0;
    for (std::uint64_t seed = 700; seed < 704; ++seed) {
      const std::vector<SimulatedSweep> sweeps =
          simulate_scan(stomach_shape(true_ml), {.seed = seed + true_ml});
      for (const SimulatedSweep& sweep : sweeps) {
        for (std::size_t frame = 1; frame + 1 < sweep.sweep.frames.size(); frame += 2) {
          if (!sweep.walls_px(frame).empty())
            overlaps.push_back(dice_overlap(propose_on(sweep, frame), sweep.walls_px(frame)[0]));
        }
      }
      const VolumeResult result = volume_from_three_clicks(sweeps);
      errors.push_back(100 * (result.volume_ml / true_ml - 1));
      held += result.interval_ml.value().contains(true_ml) ? 1 : 0;
    }
    Results::row({std::to_string(true_ml), std::to_string(errors.size()),
                  results.judged(mean(overlaps), 0.95, 1, 3), fmt::format("{:+.2f}", mean(errors)),
                  results.judged(std::max(-std::ranges::min(errors), std::ranges::max(errors)), 0, 3),
                  std::to_string(held)});
  }
}

}  // namespace cavum
