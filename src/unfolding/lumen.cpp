#include <fmt/core.h>

#include "cavum/core/grid_plan.h"
#include "cavum/core/parallel.h"
#include "cavum/reconstruction/threshold.h"
#include "fields.h"

namespace cavum {
namespace {

using Voxels = std::vector<std::size_t>;

/// What lies on the seed's side of the level between its lumen and the wall, as far as a stomach can reach.
Region like_the_seed(const VoxelVolume& volume, Vec3 seed_mm) {
  const VoxelProbe probe(volume);
  if (!probe(seed_mm)) {
    const auto [x, y, z] = volume.grid().centre();
    throw InputError(
        fmt::format("The seed lies outside the scan, whose centre is {:.0f},{:.0f},{:.0f} mm in LPS. Click "
                    "in the stomach's lumen.",
                    x, y, z));
  }
  std::vector<double> near(27);
  for (int i = 0; i < 27; ++i) {
    const Index3 step{i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
    near[i] =
        probe(seed_mm + Vec3{real(step[0]), real(step[1]), real(step[2])} * 1.2).value_or(*probe(seed_mm));
  }
  const double value = quantile(near, 0.5);
  const bool ct = is_ct(volume), bright = ct && value > 0;
  const double level = !ct ? natural_threshold(volume) : bright ? (value + 50) / 2 : -480;
  if (ct ? Interval{-480, 130}.contains(value) : value >= level) {
    throw InputError(ct ? fmt::format("The seed lies in tissue of {:.0f} HU, outside any lumen. Click in the "
                                      "stomach's gas or contrast, or give a mask.",
                                      value)
                        : "The seed lies in bright tissue, outside any lumen. Click in the stomach's dark "
                          "fluid, or outline it.");
  }
  Box box = bounds(volume.grid().corners());
  for (std::size_t a = 0; a < 3; ++a) {
    box.low[a] = std::max(box.low[a], seed_mm[a] - 260) - 2 * region_voxel_mm;
    box.high[a] = std::min(box.high[a], seed_mm[a] + 260) + 2 * region_voxel_mm;
  }
  Region region{grid_over(box, Vec3{1, 1, 1} * region_voxel_mm, 12)};
  const Grid& grid = region.grid;
  std::vector<float> excess(grid.voxels(), -1);
  parallel_for(grid.size[2] - 2, [&](std::size_t plane) {
    for (int y = 1, z = static_cast<int>(plane) + 1; y + 1 < grid.size[1]; ++y) {
      for (int x = 1; x + 1 < grid.size[0]; ++x) {
        const double share =
            (probe(grid.position(x, y, z)).value_or(2 * level - value) - level) / (value - level);
        excess[grid.index(x, y, z)] = static_cast<float>(std::clamp(share, -1.0, 1.0));
      }
    }
  });
  blur_field(grid, excess, ct ? 0.8 : 1.5);
  region.inside.resize(grid.voxels());
  for (std::size_t i = 0; i < excess.size(); ++i) {
    if (excess[i] <= 0) continue;
    const auto [x, y, z] = place_of(grid, i);
    region.inside[i] =
        std::min({x, y, z}) > 0 && x + 1 < grid.size[0] && y + 1 < grid.size[1] && z + 1 < grid.size[2] ? 1
                                                                                                        : 0;
  }
  return region;
}

class Flood {
 public:
  explicit Flood(const Region& region)
      : steps_(neighbour_steps(region.grid)), depths_(depths_of(region)), taken_(depths_.size()) {}

  float depth(std::size_t voxel) const { return depths_[voxel]; }
  void release(const Voxels& voxels) {
    for (const std::size_t voxel : voxels) taken_[voxel] = false;
  }

  /// Takes what is deeper than `least_mm` round `front`, for at most this many steps. `front` is left as the
  /// last step's.
  Voxels spread(Voxels& front, double least_mm, int steps) {
    Voxels gained;
    for (const std::size_t voxel : front) taken_[voxel] = true;
    for (; steps > 0 && !front.empty(); --steps) {
      for (const std::size_t voxel : std::exchange(front, {})) {
        for (const std::ptrdiff_t step : steps_) {
          if (depths_[voxel + step] <= least_mm || taken_[voxel + step]) continue;
          taken_[voxel + step] = true;
          front.push_back(voxel + step);
        }
      }
      gained.insert(gained.end(), front.begin(), front.end());
    }
    return gained;
  }

  /// The deepest voxel that can be reached without passing a neck.
  std::size_t summit_from(std::size_t voxel) {
    for (std::size_t last = 0; std::exchange(last, voxel) != voxel;) {
      Voxels front{voxel}, reached = spread(front, 0.6 * depths_[voxel], 1000);
      reached.push_back(voxel);
      release(reached);
      for (const std::size_t other : reached) voxel = depths_[other] > depths_[voxel] ? other : voxel;
    }
    return voxel;
  }

 private:
  std::array<std::ptrdiff_t, 6> steps_;
  std::vector<float> depths_;
  std::vector<bool> taken_;
};

Region cropped_to(const Grid& grid, const Voxels& voxels) {
  std::vector<Vec3> points(voxels.size());
  std::ranges::transform(voxels, points.begin(), [&](std::size_t voxel) { return position_of(grid, voxel); });
  Region region{region_grid(bounds(points))};
  region.inside.resize(region.grid.voxels());
  const Transform voxel_from_space = translation({0.5, 0.5, 0.5}) * inverse(region.grid.space_from_voxel);
  for (const Vec3& point : points) {
    const auto [x, y, z] = voxel_from_space(point);
    region.inside[region.grid.index(static_cast<int>(x), static_cast<int>(y), static_cast<int>(z))] = 1;
  }
  return region;
}

void refuse_other_air(const VoxelVolume& volume, const Grid& grid, const Voxels& core) {
  const VoxelProbe probe(volume);
  std::vector<double> values;
  double at_edge = 0;
  for (std::size_t i = 0; i < core.size(); i += 1 + core.size() / 4000) {
    const Vec3 point = position_of(grid, core[i]);
    values.push_back(probe(point).value_or(0));
    const auto leaves = [&](Vec3 step) {
      return !volume.grid().voxel_at(point + step) || !volume.grid().voxel_at(point - step);
    };
    at_edge += leaves({16, 0, 0}) || leaves({0, 16, 0}) ? 1 : 0;
  }
  if (real(core.size()) * determinant(grid.space_from_voxel) > 3e6 ||
      (is_ct(volume) && at_edge > 0.08 * real(values.size())))
    throw InputError(
        "The seed lies in the air round the body or in a space too large for a stomach. Click in the "
        "stomach's lumen.");
  if (const double value = quantile(values, 0.5); Interval{-880, -480}.contains(value))
    throw InputError(
        fmt::format("The seed lies in lung or froth of {:.0f} HU, outside any clear lumen. Click in the "
                    "stomach's gas, or give a mask.",
                    value));
}

}  // namespace

Region lumen_at(const VoxelVolume& volume, Vec3 seed_mm, const Progress& progress) {
  const Region alike = like_the_seed(volume, seed_mm);
  progress.report(0.5);
  const Grid& grid = alike.grid;
  Flood flood(alike);
  const auto [x, y, z] = *grid.voxel_at(seed_mm);
  std::size_t summit = grid.index(x, y, z);
  for (const std::ptrdiff_t step : neighbour_steps(grid)) {
    if (alike.inside[summit] == 0) summit = grid.index(x, y, z) + step;
  }
  if (alike.inside[summit] != 0) summit = flood.summit_from(summit);
  if (flood.depth(summit) < 6)
    throw InputError(
        "The seed lies in a pocket under 12 mm wide, outside any lumen that could be unfolded. Click in the "
        "stomach, or give a mask.");
  progress.report(0.8);

  // A ball rolls about the lumen. As it shrinks it reaches a little farther each time, until it slips into a
  // tube.
  double ball_mm = std::min(0.4 * flood.depth(summit), 11.0);
  Voxels front{summit}, core = flood.spread(front, ball_mm, 100'000);
  core.push_back(summit);
  refuse_other_air(volume, grid, core);
  while (ball_mm > 3.5) {
    const Voxels gained = flood.spread(front = core, ball_mm - 1, 14);
    if (!front.empty()) {
      flood.release(gained);
      break;
    }
    core.insert(core.end(), gained.begin(), gained.end());
    ball_mm -= 1;
  }
  // Steps along the axes make a diagonal longer.
  const Voxels rind =
      flood.spread(front = core, 0.0, static_cast<int>(1.75 * (ball_mm + 1.5) / region_voxel_mm));
  core.insert(core.end(), rind.begin(), rind.end());
  return cropped_to(grid, core);
}

}  // namespace cavum
