#pragma once

#include "cavum/core/point_index.h"
#include "cavum/core/triangle_pixels.h"
#include "cavum/simulation/stomach_ct.h"
#include "cavum/unfolding/unfold.h"

namespace cavum {

/// An unfolding against the simulator's truth.
struct UnfoldingScore {
  double true_wall_percent = 0;  ///< Of the mesh that was simulated.
  std::size_t markers_once = 0, markers_cut = 0, other_spots = 0;
  double round_trip_mm = 0;       ///< The worst, at the mucosa.
  double fold_mm = 0;             ///< How far the crests stand out of the furrows.
  std::size_t covered_twice = 0;  ///< Pixels.
};

/// The middles of the bright patches in the flat volume, in flat mm.
inline std::vector<Vec2> bright_spots(const VoxelVolume& flat) {
  const std::vector<float> values = values_of(flat);
  std::vector<std::pair<Vec3, double>> sums;
  const auto [nx, ny, nz] = flat.grid().size;
  for (int i = 0; i < nx * ny * nz; ++i) {
    if (values[i] < 140) continue;
    const Vec3 at = flat.grid().position(i % nx, i / nx % ny, i / nx / ny);
    auto spot = std::ranges::find_if(
        sums, [&](const auto& sum) { return distance(sum.first / sum.second, at) < 12; });
    if (spot == sums.end()) spot = sums.emplace(sums.end());
    *spot = {spot->first + at, spot->second + 1};
  }
  std::vector<Vec2> spots(sums.size());
  std::ranges::transform(sums, spots.begin(),
                         [](const auto& sum) { return Vec2{sum.first.x, sum.first.y} / sum.second; });
  return spots;
}

inline UnfoldingScore score_of(const Unfolding& made, const StomachCt& ct, const Mesh& lumen) {
  UnfoldingScore score;
  const std::vector<Vec3> areas = vertex_areas(lumen);
  double whole = 0;
  for (std::size_t v = 0; v < areas.size(); ++v) {
    whole += norm(areas[v]);
    score.true_wall_percent += made.flat_from_original(lumen.vertices[v]) ? 100 * norm(areas[v]) : 0;
  }
  score.true_wall_percent /= whole;

  std::vector<Vec3> rim(made.rim.size());
  std::ranges::transform(made.rim, rim.begin(),
                         [&](const auto& edge) { return made.wall.vertices[edge[0]]; });
  const PointIndex cuts(rim), markers(ct.markers_mm);
  std::vector<int> counts(ct.markers_mm.size());
  for (const Vec2& spot : bright_spots(made.flat)) {
    const auto point = wall_point(made, spot);
    if (point)
      markers.nearest(*point).distance < 8 ? void(++counts[markers.nearest(*point).index])
                                           : void(++score.other_spots);
  }
  for (std::size_t m = 0; m < counts.size(); ++m) {
    if (cuts.nearest(ct.markers_mm[m]).distance < 6)
      ++score.markers_cut;
    else if (counts[m] == 1)
      ++score.markers_once;
  }

  std::array<std::vector<double>, 2> heights;  // of furrows and of crests
  const Grid& grid = made.flat.grid();
  for (int i = 0; i < grid.size[0] * grid.size[1]; i += 7) {
    const Vec3 at = grid.position(i % grid.size[0], i / grid.size[0], 0);
    const auto point = wall_point(made, {at.x, at.y});
    if (!point) continue;
    score.round_trip_mm = std::max(score.round_trip_mm, distance(flat_place(made, *point), {at.x, at.y}));
    if (const double share = fold_share(*point); share == 0 || share > 0.9)
      heights[share > 0 ? 1 : 0].push_back(made.maps.mucosa_mm.values[i]);
  }
  for (auto& some : heights) std::erase_if(some, [](double mm) { return std::isnan(mm); });
  score.fold_mm = quantile(heights[0], 0.5) - quantile(heights[1], 0.5);

  std::vector<int> covers(grid.slice_voxels());
  for (const auto& corners : made.wall.triangles) {
    std::array<Vec2, 3> flat;
    std::ranges::transform(corners, flat.begin(), [&](std::uint32_t v) {
      return Vec2{made.flat_wall[v].x + 0.123, made.flat_wall[v].y + 0.456} / grid.finest_mm();
    });
    for_pixels_in(flat, grid.size[0], grid.size[1], [&](int x, int y, Vec3) {
      score.covered_twice += ++covers[grid.index(x, y, 0)] == 2 ? 1 : 0;
    });
  }
  return score;
}

}  // namespace cavum
