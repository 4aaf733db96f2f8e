#include "edge_bias.h"

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

constexpr int steps_a_unit = 4, middle_step = 5 * steps_a_unit, profile_steps = 2 * middle_step + 1;

double half_height_step(std::span<const double> profile) {
  const double low = mean(profile.first(profile_steps / 6)), high = std::ranges::max(profile.first(profile_steps * 6 / 7)), half = (low + high) / 2;
  int i = profile_steps / 6;
  while (i + 1 < profile_steps && profile[i + 1] < half) ++i;
  return i + 1 < profile_steps ? i + (half - profile[i]) / (profile[i + 1] - profile[i] + 1e-12) : middle_step;
}

struct SpeckleSpread {
  double lowest, low, median, high;  ///< The second and the last are the outer deciles.

  /// 1 for the logarithm of developed speckle, whose lower tail is 1.57 times as long as the upper one, and 0 for any other noise.
  double logarithmic() const { return std::clamp(((median - low) / (high - median + 1e-9) - 1.2) / 0.2, 0.0, 1.0); }
};

SpeckleSpread spread_of(const std::vector<double>& greys) {
  return {std::ranges::min(greys), quantile(greys, 0.1), quantile(greys, 0.5), quantile(greys, 0.9)};
}

}  // namespace

double edge_offset_mm(const AxisView& view, std::span<const WallSample> wall) {
  if (wall.empty()) return 0;
  const double step_mm = view.unit_mm / steps_a_unit;
  // Interpolating would mix the logarithms.
  std::vector<std::array<float, profile_steps>> profiles(wall.size());
  parallel_for(wall.size(), [&](std::size_t v) {
    for (int i = 0; i < profile_steps; ++i) profiles[v][i] = view.voxel(wall[v].frame, wall[v].point + wall[v].normal * ((i - middle_step) * step_mm));
  });
  const auto spread_at = [&](int step) {
    std::vector<double> greys(wall.size());
    std::ranges::transform(profiles, greys.begin(), [&](const auto& profile) { return profile[step]; });
    return spread_of(greys);
  };
  const auto edge_of = [&](const auto& value_of) {
    std::vector<double> sums(profile_steps);
    for (std::size_t v = 0; v < wall.size(); ++v) {
      for (int i = 0; i < profile_steps; ++i) sums[i] += wall[v].area * value_of(profiles[v][i]);
    }
    return half_height_step(sums);
  };
  const SpeckleSpread blood = spread_at(0), muscle = spread_at(middle_step + 3 * steps_a_unit);
  const double logarithmic = std::min(muscle.logarithmic(), blood.low == blood.lowest ? 1 : blood.logarithmic());
  double edge = edge_of([](double grey) { return grey; });
  if (logarithmic > 0) {
    constexpr double decile_range = 3.084;  // of the natural logarithm of speckle's power
    const double greys_an_e = (muscle.high - muscle.low) / decile_range;
    edge = std::lerp(edge, edge_of([&](double grey) { return std::exp(std::min((grey - muscle.median) / greys_an_e, 3.0)); }), logarithmic);
  }
  return std::clamp((edge - middle_step) * step_mm, -view.unit_mm, 2 * view.unit_mm);
}

}  // namespace cavum
