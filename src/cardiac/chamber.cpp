#include "chamber.h"

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

constexpr int inner_samples = 7, outer_samples = 5;

double mean_of(std::span<const float> profile, int from, int to) {
  double sum = 0;
  for (int i = from; i < to; ++i) sum += profile[std::clamp(i, 0, static_cast<int>(profile.size()) - 1)];
  return sum / (to - from);
}

double rise_at(std::span<const float> profile, int i) {
  return mean_of(profile, i + 1, i + 1 + outer_samples) - mean_of(profile, i - inner_samples, i);
}

/// Moves from the best rise to where the profile has half its height.
Edge refined_edge(std::span<const float> profile, EchoLevels levels, int best) {
  const double low = mean_of(profile, best - inner_samples - 1, best - 2);
  const double high = std::max(mean_of(profile, best + 1, best + 4), mean_of(profile, best + 3, best + 7)),
               half = (low + high) / 2;
  // The share of the samples round it that lie below half height places a noisy edge better than one
  // crossing.
  double at = best - 3.5;
  for (int i = best - 3; i <= best + 3; ++i)
    at += std::clamp(0.5 + (half - mean_of(profile, i, i + 1)) / (high - low + 1e-9), -0.1, 1.1);
  return {at, (high - low) / levels.contrast()};
}

Vec3 outward_at(double angle_rad) { return {std::cos(angle_rad), std::sin(angle_rad), 0}; }

/// From the axis outwards, averaged over a little height.
std::vector<float> radial_profile(const AxisView& view, int frame, double height_mm, double angle_rad) {
  const double step_mm = view.unit_mm / 2;
  std::vector<float> profile(static_cast<std::size_t>(0.75 * view.length_mm / step_mm));
  for (const double offset : {-1.5, 0.0, 1.5})
    view.add(frame, {0, 0, height_mm + offset * view.unit_mm},
             outward_at(angle_rad + 0.04 * offset) * step_mm, 1.0F / 3, profile);
  return profile;
}

double middle_radius_mm(const AxisView& view, int frame, EchoLevels levels) {
  constexpr int angles = 16;
  std::vector<double> radii;
  for (const double share : {0.36, 0.46, 0.56, 0.66}) {
    for (int a = 0; a < angles; ++a) {
      // Half a diameter does not depend on where the axis runs.
      const auto side = [&](double half_turns) {
        return first_wall(
            radial_profile(view, frame, share * view.length_mm, pi * (real(a) / angles + half_turns)),
            levels);
      };
      const Edge one = side(0), other = side(1);
      if (std::min(one.strength, other.strength) > 0.35)
        radii.push_back((one.at + other.at) * view.unit_mm / 4);
    }
  }
  return radii.size() < 4 ? 0 : quantile(radii, 0.55);
}

/// The mean echo round the axis. Rows are rings, from the axis to 1.2 times the radius, and columns are
/// heights.
GreyImage rings_by_height(const AxisView& view, int frame, double radius_mm, double first_mm, int count) {
  constexpr int rings = 12, angles = 24;
  GreyImage echo(count, rings);
  for (int ring = 0; ring < rings; ++ring) {
    for (int a = 0; a < angles; ++a) {
      view.add(frame,
               outward_at(2 * pi * (a + 0.5 * ring) / angles) * (radius_mm * 0.1 * (ring + 0.5)) +
                   Vec3{0, 0, first_mm},
               {0, 0, view.unit_mm / 2}, 1.0F / angles, {&echo.at(0, ring), static_cast<std::size_t>(count)});
    }
  }
  return echo;
}

/// The mean squared difference round the valve's rim, with `moved` shifted by `shift` columns. The leaflets
/// in the middle come and go, so they are left out.
double rim_mismatch(const GreyImage& marked, const GreyImage& moved, int valve, int reach, int shift,
                    EchoLevels levels) {
  double sum = 0, count = 0;
  for (int ring = 5; ring < marked.height; ++ring) {
    for (int x = valve - reach; x <= valve + reach; ++x) {
      if (std::isnan(marked.at(x, ring) + moved.at(x + shift, ring))) continue;
      const auto level = [&](float value) {
        return std::clamp((value - levels.blood) / levels.contrast(), 0.0, 1.0);
      };
      sum += std::min(square(level(marked.at(x, ring)) - level(moved.at(x + shift, ring))), 0.1);
      count += 1;
    }
  }
  return count > 0 ? sum / count : 1;
}

/// The column at which a closed valve begins, between two others.
std::optional<double> valve_column(const GreyImage& rings, Interval columns, EchoLevels levels) {
  const int first = std::max(0, static_cast<int>(columns.low)),
            end = std::min(rings.width, static_cast<int>(columns.high));
  std::vector<float> middle(std::max(end - first, 8));
  for (int x = first; x < end; ++x)
    middle[x - first] = (rings.at(x, 0) + rings.at(x, 1) + rings.at(x, 2)) / 3;
  const double half = real(middle.size()) / 2;
  const Edge crossing = wall_near(middle, levels, half, half);
  return crossing.strength > 0.45 && std::abs(crossing.at - half) < half - 4
             ? std::optional(first + crossing.at)
             : std::nullopt;
}

/// Leaflets come and go, so they must not be matched.
GreyImage without_valve(GreyImage rings, std::optional<double> column) {
  for (int x = 0; x < rings.width && column; ++x) {
    for (int ring = 0; ring < rings.height && Interval{*column - 3, *column + 8}.contains(x); ++ring)
      rings.at(x, ring) = NAN;
  }
  return rings;
}

/// An open valve's rim may be matched wrongly. One that strays from the way in which the base moves with the
/// radius is put back.
void gather_strays(std::vector<Chamber>& chambers, double unit_mm) {
  std::vector<double> slopes{0}, offsets;
  for (const Chamber& one : chambers) {
    for (const Chamber& other : chambers) {
      if (one.radius_mm > other.radius_mm + unit_mm)
        slopes.push_back((one.valve_mm - other.valve_mm) / (one.radius_mm - other.radius_mm));
    }
  }
  const double slope = quantile(slopes, 0.5);
  offsets.reserve(chambers.size());
  for (const Chamber& chamber : chambers) offsets.push_back(chamber.valve_mm - slope * chamber.radius_mm);
  const double usual = quantile(offsets, 0.5);
  for (std::size_t i = 0; i < chambers.size() && chambers.size() > 4; ++i) {
    if (std::abs(offsets[i] - usual) > (chambers[i].closed ? 9 : 4) * unit_mm)
      chambers[i] = {chambers[i].radius_mm, usual + slope * chambers[i].radius_mm, false};
  }
}

/// For frames without a value: straight between the nearest that have one, round the beat.
void fill_round(std::vector<double>& values, const std::vector<bool>& known) {
  const auto count = static_cast<int>(values.size());
  for (int frame = 0; frame < count && std::count(known.begin(), known.end(), true) > 0; ++frame) {
    int back = 0, ahead = 0;
    while (!known[(frame - back + count) % count]) ++back;
    while (!known[(frame + ahead) % count]) ++ahead;
    if (back > 0)
      values[frame] = std::lerp(values[(frame - back + count) % count], values[(frame + ahead) % count],
                                real(back) / (back + ahead));
  }
}

}  // namespace

Edge first_wall(std::span<const float> profile, EchoLevels levels) {
  std::pair best(-HUGE_VAL, 0);
  double tissue_passed = 0;
  for (int i = 4; i + outer_samples < std::ssize(profile); ++i) {
    tissue_passed += std::max(0.0, (profile[i - 3] - levels.blood) / levels.contrast() - 0.4);
    best = std::max(
        best, {std::min(rise_at(profile, i) / levels.contrast(), 1.0) - 0.12 * tissue_passed - 0.001 * i, i});
  }
  return refined_edge(profile, levels, best.second);
}

Edge wall_near(std::span<const float> profile, EchoLevels levels, double expected, double reach) {
  std::pair best(-HUGE_VAL, 0);
  for (int i = 3; i + 3 < std::ssize(profile); ++i) {
    // A rise out of tissue is the outside of the wall.
    const double from_tissue =
        std::max(0.0, (mean_of(profile, i - inner_samples, i - 1) - levels.blood) / levels.contrast() - 0.3);
    best = std::max(best, {rise_at(profile, i) / levels.contrast() - 0.7 * from_tissue -
                               0.3 * square((i - expected) / reach),
                           i});
  }
  return refined_edge(profile, levels, best.second);
}

EchoLevels echo_levels(const AxisView& view, int frame) {
  std::vector<double> inner, peaks;
  for (int a = 0; a < 64; ++a) {
    const std::vector<float> profile =
        radial_profile(view, frame, (0.3 + 0.4 * a / 64) * view.length_mm, 2.4 * a);
    inner.push_back(mean_of(profile, 0, 1 + static_cast<int>(0.1 * real(profile.size()))));
    double& peak = peaks.emplace_back(-HUGE_VAL);
    for (int i = 0; i < std::ssize(profile); ++i) peak = std::max(peak, mean_of(profile, i - 2, i + 3));
  }
  EchoLevels levels{quantile(inner, 0.4), quantile(peaks, 0.5)};
  if (!(levels.contrast() > 1.5 * (quantile(inner, 0.7) - quantile(inner, 0.1))) ||
      levels.contrast() < 1e-4 * std::abs(levels.wall))
    throw InputError(
        "No dark cavity lies between the apex and the base. Mark them again, on the frame that is named.");
  // The brightest echo on a ray may lie beyond the wall.
  std::vector<double> rises;
  rises.reserve(64);
  for (int a = 0; a < 64; ++a)
    rises.push_back(
        first_wall(radial_profile(view, frame, (0.3 + 0.4 * a / 64) * view.length_mm, 2.4 * a), levels)
            .strength);
  levels.wall = levels.blood + levels.contrast() * std::clamp(quantile(rises, 0.5), 0.3, 1.0);
  return levels;
}

std::vector<Chamber> follow_chamber(const AxisView& view, int marked_frame, EchoLevels levels) {
  const int frames = view.frames();
  std::vector<double> radii(frames), shifts(frames);
  parallel_for(frames, [&](std::size_t frame) {
    radii[frame] = middle_radius_mm(view, static_cast<int>(frame), levels);
  });
  std::vector<bool> known(frames);
  for (int frame = 0; frame < frames; ++frame) known[frame] = radii[frame] > 2 * view.unit_mm;
  if (2 * std::count(known.begin(), known.end(), true) < frames)
    throw InputError(
        "No wall shows round the line from the apex to the base. Mark them again, in the cavity.");
  fill_round(radii, known);

  const double step_mm = view.unit_mm / 2;
  const int farthest = static_cast<int>(0.3 * view.length_mm / step_mm),
            reach = static_cast<int>(0.15 * view.length_mm / step_mm) + 2, valve = farthest + reach + 20;
  const auto rings_of = [&](int frame, double widening) {
    return rings_by_height(view, frame, radii[frame] * widening, view.length_mm - valve * step_mm,
                           2 * valve + 1);
  };
  // Where the rim shows nothing to follow, the base moves as it does in most hearts.
  const auto usual_shift = [&](int frame) {
    return view.length_mm * (std::sqrt(radii[frame] / radii[marked_frame]) - 1) / step_mm;
  };
  std::vector<std::optional<double>> columns(frames);
  parallel_for(frames, [&](std::size_t f) {
    const double usual = 1.3 * usual_shift(static_cast<int>(f));
    columns[f] = valve_column(rings_of(static_cast<int>(f), 1),
                              {valve + std::min(usual, 0.0) - 22, valve + std::max(usual, 0.0) + 22}, levels);
  });
  // Closed frames of different radii tell how this one moves, and how far the marked base lies from its
  // valve.
  std::vector<double> closed_radii, closed_columns;
  for (int frame = 0; frame < frames; ++frame) {
    if (!columns[frame]) continue;
    closed_radii.push_back(radii[frame]);
    closed_columns.push_back(*columns[frame]);
  }
  const auto spread = [](const std::vector<double>& values) {
    return std::ranges::max(values) - std::ranges::min(values);
  };
  const bool learnt =
      closed_radii.size() > 2 && spread(closed_radii) > std::max(0.5 * spread(radii), view.unit_mm);
  const Line motion = learnt ? fit_line(closed_radii, closed_columns) : Line{};
  const GreyImage marked = without_valve(rings_of(marked_frame, 1), columns[marked_frame]);
  parallel_for(frames, [&](std::size_t f) {
    const auto frame = static_cast<int>(f);
    const double expected = learnt ? motion.slope * (radii[frame] - radii[marked_frame]) : usual_shift(frame);
    std::pair best(HUGE_VAL, 0);
    for (const double widening : {1.0, 0.93, 1.07}) {
      const GreyImage moved = without_valve(rings_of(frame, widening), columns[frame]);
      for (int shift = -farthest; shift <= farthest; ++shift)
        best = std::min(best, {rim_mismatch(marked, moved, valve, reach, shift, levels) +
                                   (learnt ? 0.6 : 0.004) * square((shift - expected) / farthest),
                               shift});
    }
    shifts[frame] = best.second;
  });
  std::vector<double> misses;
  for (int frame = 0; frame < frames; ++frame) {
    if (columns[frame]) misses.push_back(*columns[frame] - valve - shifts[frame]);
  }
  const double miss = columns[marked_frame] ? *columns[marked_frame] - valve
                      : misses.empty()      ? 0
                                            : std::clamp(quantile(misses, 0.5), -8.0, 8.0);
  std::vector<Chamber> chambers(frames);
  for (int frame = 0; frame < frames; ++frame)
    chambers[frame] = {
        radii[frame],
        view.length_mm + (columns[frame].value_or(valve + shifts[frame] + miss) - valve) * step_mm,
        columns[frame].has_value()};
  gather_strays(chambers, view.unit_mm);
  return chambers;
}

}  // namespace cavum
