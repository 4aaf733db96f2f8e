#include "edge_bias.h"

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

constexpr int steps_a_unit = 4, middle_step = 5 * steps_a_unit, profile_steps = 2 * middle_step + 1;

double half_height_step(std::span<const double> profile) {
  const double low = mean(profile.first(profile_steps / 6)),
               high = std::ranges::max(profile.first(profile_steps * 6 / 7)), half = (low + high) / 2;
  int i = profile_steps / 6;
  while (i + 1 < profile_steps && profile[i + 1] < half) ++i;
  return i + 1 < profile_steps ? i + (half - profile[i]) / (profile[i + 1] - profile[i] + 1e-12)
                               : middle_step;
}

struct SpeckleSpread {
  double lowest, low, median, high;  ///< The second and the last are the outer deciles.

  /// 1 for the logarithm of developed speckle, whose lower tail is 1.57 times as long as the upper one, and 0
  /// for any other noise.
  double logarithmic() const {
    return std::clamp(((median - low) / (high - median + 1e-9) - 1.2) / 0.2, 0.0, 1.0);
  }
};

SpeckleSpread spread_of(const std::vector<double>& greys) {
  return {std::ranges::min(greys), quantile(greys, 0.1), quantile(greys, 0.5), quantile(greys, 0.9)};
}

}  // namespace

double edge_offset_mm(const AxisView& view, std::span<const WallSample> wall, Warnings& warnings) {
  if (wall.empty()) return 0;
  const double step_mm = view.unit_mm / steps_a_unit;
  // Interpolating would mix the logarithms.
  std::vector<std::array<float, profile_steps>> profiles(wall.size());
  parallel_for(wall.size(), [&](std::size_t v) {
    for (int i = 0; i < profile_steps; ++i)
      profiles[v][i] =
          view.voxel(wall[v].frame, wall[v].point + wall[v].normal * ((i - middle_step) * step_mm));
  });
  std::vector<double> of_blood, of_muscle;
  for (const auto& [frame, point, normal, area] : wall) {
    const Plane patch = plane_through(point + normal * (3 * view.unit_mm), normal);
    for (int i = 0; i < 4; ++i)
      of_muscle.push_back(view.voxel(frame, patch(unit_at(pi / 2 * i) * (1.5 * view.unit_mm))));
    // Near the axis, clear of the papillary muscles.
    of_blood.push_back(
        view.voxel(frame, {0.25 * point.x, 0.25 * point.y, std::lerp(point.z, 0.5 * view.length_mm, 0.5)}));
  }
  const auto edge_of = [&](const auto& value_of) {
    std::vector<double> sums(profile_steps);
    for (std::size_t v = 0; v < wall.size(); ++v) {
      for (int i = 0; i < profile_steps; ++i) sums[i] += wall[v].area * value_of(profiles[v][i]);
    }
    return half_height_step(sums);
  };
  const SpeckleSpread blood = spread_of(of_blood), muscle = spread_of(of_muscle);
  // Some surface can be fitted to speckle alone.
  if (muscle.median - blood.median < 0.08 * (muscle.high - muscle.low + blood.high - blood.low))
    throw InputError(
        "No dark cavity lies between the apex and the base. Mark them again, on the frame that is named.");
  const double logarithmic = blood.low == blood.lowest ? muscle.logarithmic() : blood.logarithmic();
  // The deciles of unsmoothed amplitudes lie 1.4 medians apart, and those need no correction.
  if (logarithmic < 0.5 && muscle.high > muscle.low && muscle.high - muscle.low < 0.8 * muscle.median)
    warnings.emplace_back(
        "The speckle looks smoothed, so both volumes may be about 6 % too small. EF is hardly affected.");
  double edge = edge_of([](double grey) { return grey; });
  if (logarithmic > 0) {
    constexpr double decile_range = 3.084;  // of the natural logarithm of speckle's power
    const double greys_an_e = (muscle.high - muscle.low) / decile_range;
    edge = std::lerp(edge, edge_of([&](double grey) {
                       return std::exp(std::min((grey - muscle.median) / greys_an_e, 3.0));
                     }),
                     logarithmic);
  }
  return std::clamp((edge - middle_step) * step_mm, -view.unit_mm, 2 * view.unit_mm);
}

}  // namespace cavum
