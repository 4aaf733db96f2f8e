#include "filler_features.h"

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

constexpr double nearest_wall = 10, ray_step = 0.5;

Index3 plus(Index3 a, Index3 b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }

Index3 rounded_place(Vec3 p) {
  return {static_cast<int>(std::lround(p.x)), static_cast<int>(std::lround(p.y)),
          static_cast<int>(std::lround(p.z))};
}

template <class Visit>
void for_cube(int reach, const Visit& visit) {
  for (int z = -reach; z <= reach; ++z) {
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) visit(Index3{x, y, z});
    }
  }
}

Vec3 ray_at(double polar_deg, double round_deg) {
  const Vec2 across = unit_at(radians(round_deg)) * std::sin(radians(polar_deg));
  return {across.x, across.y, std::cos(radians(polar_deg))};
}

std::vector<float> brightness_chart(const Block& block, SearchSphere sphere, Vec3 ray) {
  const Trilinear<std::uint8_t> grey_at(block.greys.data(), block.size);
  const double first = std::min(nearest_wall, sphere.radius / 4);
  std::vector<float> chart(static_cast<std::size_t>((sphere.radius + 8 - first) / ray_step));
  for (std::size_t i = 0; i < chart.size(); ++i)
    chart[i] = grey_at(sphere.centre + ray * (first + real(i) * ray_step));
  return chart;
}

/// In samples; empty without a rise.
std::optional<std::size_t> wall_on_chart(const std::vector<float>& chart, int threshold) {
  constexpr float steep = 20;
  constexpr std::size_t across = 2, trabeculae = 8, longest = 20;
  const auto slope = [&](std::size_t i) { return chart[i + across] - chart[i - across]; };
  std::optional<std::size_t> best;
  std::size_t best_length = 0;
  for (std::size_t i = across; i + across < chart.size(); ++i) {
    if (slope(i) <= steep || chart[i + across] < static_cast<float>(threshold)) continue;
    std::size_t end = i, steepest = i;
    for (; end + across < chart.size() &&
           (slope(end) >= -steep || chart[end + across] >= static_cast<float>(threshold));
         ++end) {
      // The thesis always adds 4 mm of trabeculae. Here the wall is the steepest rise within them.
      if (end <= i + trabeculae && slope(end) > slope(steepest)) steepest = end;
    }
    if (const std::size_t length = std::min(end - i, longest); length > best_length)
      std::tie(best, best_length) = std::pair(steepest, length);
    i = end;
  }
  return best;
}

/// The mean difference a voxel; or anything above `limit`, once it is known to be.
double mismatch(const Block& from, const Block& to, const Feature& feature, Index3 there, double limit) {
  const int reach = feature.of_base ? 2 : 1, side = 2 * reach + 1, count = side * side * side;
  const std::ptrdiff_t a = from.index(feature.at), b = to.index(there);
  int sum = 0;
  for (int line = 0; line < side * side && sum <= limit * count; ++line) {
    const std::ptrdiff_t start = from.index({-reach, line % side - reach, line / side - reach});
    for (int x = 0; x < side; ++x) sum += std::abs(from.greys[a + start + x] - to.greys[b + start + x]);
  }
  return real(sum) / count;
}

std::pair<double, Index3> best_match(const Block& from, const Block& to, const Feature& feature, int nearest,
                                     int farthest, double limit) {
  std::pair best(HUGE_VAL, feature.at);
  for_cube(farthest, [&](Index3 step) {
    const Index3 there = plus(feature.at, step);
    if (std::max({std::abs(step[0]), std::abs(step[1]), std::abs(step[2])}) >= nearest && to.holds(there, 2))
      best = std::min(best, {mismatch(from, to, feature, there, std::min(limit, best.first)), there});
  });
  return best;
}

}  // namespace

int octant_of(Index3 at, Vec3 centre) {
  return (at[0] > centre.x ? 1 : 0) + (at[1] > centre.y ? 2 : 0) + (at[2] > centre.z ? 4 : 0);
}

std::array<int, 8> regional_thresholds(const Block& block, Vec3 centre) {
  std::array<std::array<double, 256>, 8> histograms{};
  for (std::ptrdiff_t i = 0; i < std::ssize(block.greys); ++i)
    histograms[octant_of(block.place(i), centre)][block.greys[i]] += 1;
  std::array<int, 8> thresholds{};
  for (std::size_t octant = 0; octant < 8; ++octant) {
    double left = 0;
    for (int grey = 1; grey < 256; ++grey) left += 0.1 * histograms[octant][grey];
    for (thresholds[octant] = 255;
         thresholds[octant] > 1 && (left -= histograms[octant][thresholds[octant]]) > 0;)
      --thresholds[octant];
  }
  return thresholds;
}

int spherical_threshold(const Block& block, SearchSphere sphere) {
  std::array<int, 256> in_shell{};
  for (int n = 0; n < 2000; ++n) {
    const std::vector<float> chart =
        brightness_chart(block, sphere, ray_at(std::acos(1 - (n + 0.5) / 1000) / radians(1), 137.5 * n));
    for (int grey = static_cast<int>(std::max(chart[0], chart[1])) + 1;
         grey < static_cast<int>(std::ranges::max(chart)); ++grey)
      ++in_shell[grey];
  }
  // Many greys tie when the wall is clear, and the middle one is safest.
  const auto ties = [&](int count) { return count >= 0.95 * std::ranges::max(in_shell); };
  const auto first = std::ranges::find_if(in_shell, ties) - in_shell.begin(),
             last = in_shell.rend() - std::find_if(in_shell.rbegin(), in_shell.rend(), ties);
  return static_cast<int>(first + last) / 2;
}

std::vector<Index3> search_sphere(const Block& block, SearchSphere sphere, int threshold, double cone_deg) {
  std::vector<std::vector<Index3>> by_polar(static_cast<std::size_t>(cone_deg));
  parallel_for(by_polar.size(), [&](std::size_t polar) {
    for (int round = 0; round < 360; ++round) {
      const Vec3 ray = ray_at(real(polar) + 0.5, round);
      const auto wall = wall_on_chart(brightness_chart(block, sphere, ray), threshold);
      const Index3 at = rounded_place(sphere.centre + ray * (std::min(nearest_wall, sphere.radius / 4) +
                                                             real(wall.value_or(0)) * ray_step));
      if (wall && block.holds(at, 4)) by_polar[polar].push_back(at);
    }
  });
  std::vector<Index3> places;
  for (const std::vector<Index3>& some : by_polar) places.insert(places.end(), some.begin(), some.end());
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

std::vector<Index3> dense_only(const Block& block, const std::vector<Index3>& places) {
  std::vector<std::uint8_t> taken(block.greys.size());
  for (const Index3& at : places) taken[block.index(at)] = 1;
  std::vector<Index3> dense = places;
  std::erase_if(dense, [&](Index3 at) {
    int count = 0;
    for_cube(1, [&](Index3 step) { count += taken[block.index(plus(at, step))]; });
    return count < 3;
  });
  return dense;
}

Index3 local_maximum(const Block& block, Index3 at) {
  Index3 best = at;
  for_cube(1, [&](Index3 step) {
    best = block.greys[block.index(plus(at, step))] > block.greys[block.index(best)] ? plus(at, step) : best;
  });
  return best;
}

std::vector<Feature> tracked(const Block& from, const Block& to, const std::vector<Feature>& features) {
  constexpr int farthest = 10;
  // The thesis's 3 suits its smooth pictures. Rougher speckle gets what most features can reach within 3
  // voxels.
  std::vector<double> reachable{0};
  for (std::size_t i = 0; i < features.size(); i += 16)
    reachable.push_back(best_match(from, to, features[i], 0, 3, HUGE_VAL).first);
  const double threshold = std::max(3.0, quantile(reachable, 0.85));
  std::vector<Feature> moved = features;
  parallel_for(moved.size(), [&](std::size_t i) {
    for (int range = 1; range <= farthest; ++range) {
      const auto [difference, there] =
          best_match(from, to, features[i], range == 1 ? 0 : range, range, threshold);
      moved[i].at = difference <= threshold ? there : Index3{};
      if (difference <= threshold) return;
    }
  });
  std::erase_if(moved, [](const Feature& feature) { return feature.at == Index3{}; });
  return moved;
}

}  // namespace cavum
