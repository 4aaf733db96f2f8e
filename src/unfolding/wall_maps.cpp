#include "wall_maps.h"

#include "cavum/core/parallel.h"
#include "fields.h"

namespace cavum {
namespace {

/// Where `holds` first becomes true from `from` on, as the place at which the column passes `level`.
template <class Holds>
std::optional<double> first_passing(std::span<const float> column, std::size_t from, double level,
                                    const Holds& holds) {
  const auto at = static_cast<std::size_t>(
      std::find_if(column.begin() + static_cast<std::ptrdiff_t>(std::min(from, column.size())), column.end(),
                   holds) -
      column.begin());
  if (at == column.size()) return std::nullopt;
  return at == from ? real(at) : real(at) - (column[at] - level) / (column[at] - column[at - 1]);
}

}  // namespace

WallLevels wall_levels(const VoxelVolume& volume, const Region& region, const Mesh& wall) {
  const VoxelProbe probe(volume);
  std::vector<double> within;
  for (std::size_t i = 0; i < region.inside.size(); i += 7) {
    if (const auto value = region.inside[i] != 0 ? probe(position_of(region.grid, i)) : std::nullopt)
      within.push_back(*value);
  }
  if (within.size() < 20)
    throw InputError(
        "The stomach lies outside the scan, so the mask or the outlines are of another one. Choose those of "
        "this scan.");
  const double lumen = quantile(within, 0.5);
  if (is_ct(volume)) return {lumen, 40, -30, !Interval{-480, 130}.contains(lumen), 0};

  const std::vector<Vec3> areas = vertex_areas(wall);
  const auto median_at = [&](double z) {
    std::vector<double> values{lumen};
    for (std::size_t v = 0; v < areas.size(); ++v) {
      if (const auto value = probe(wall.vertices[v] + normalized(areas[v]) * z)) values.push_back(*value);
    }
    return quantile(values, 0.5);
  };
  const double brightest = std::max({median_at(1), median_at(2), median_at(4)});
  return {lumen, brightest, (brightest + median_at(10)) / 2, brightest - lumen > 0.1 * brightest, 0.8};
}

WallMaps wall_maps(const VoxelVolume& flat, const WallLevels& levels) {
  const Grid& grid = flat.grid();
  std::vector<float> values = values_of(flat);
  if (levels.noise_mm > 0) blur_field(grid, values, levels.noise_mm);
  const GreyImage none(grid.size[0], grid.size[1], NAN);
  WallMaps maps{none, none, none, none};
  const double voxel_mm = grid.finest_mm(), level = (levels.lumen + levels.wall) / 2,
               sense = levels.wall > levels.lumen ? 1 : -1;
  parallel_for(grid.size[1], [&](std::size_t row) {
    std::vector<float> column;
    for (int x = 0, y = static_cast<int>(row); x < grid.size[0]; ++x) {
      column.clear();
      double first_mm = 0;
      for (int z = 0; z < grid.size[2]; ++z) {
        if (flat.covers(grid.index(x, y, z)))
          column.push_back(values[grid.index(x, y, z)]);
        else if (!column.empty())
          break;
        if (column.size() == 1) first_mm = grid.position(x, y, z).z;
      }
      if (column.size() < 2) continue;
      // An outline runs round the outside of a collapsed stomach, so its wall lies just within.
      std::optional<double> mucosa = std::clamp((-4 - first_mm) / voxel_mm, 0.0, real(column.size() - 1));
      if (levels.distended)
        mucosa = first_passing(column, 0, level, [&](float value) { return (value - level) * sense > 0; });
      maps.mucosa_mm.at(x, y) =
          static_cast<float>(first_mm + voxel_mm * mucosa.value_or(real(column.size() - 1)));
      if (!mucosa) continue;
      const std::size_t begin = std::min(
                            static_cast<std::size_t>(*mucosa + (levels.distended ? 1.2 / voxel_mm + 0.5 : 0)),
                            column.size() - 1),
                        end = std::min(
                            column.size(),
                            begin + 1 + static_cast<std::size_t>((levels.distended ? 1.5 : 3.5) / voxel_mm));
      maps.value.at(x, y) = 0;
      for (std::size_t i = begin; i < end; ++i)
        maps.value.at(x, y) += column[i] / static_cast<float>(end - begin);
      if (!levels.distended) continue;
      const auto risen = first_passing(column, static_cast<std::size_t>(*mucosa) + 1, levels.outer,
                                       [&](float value) { return value > levels.outer; });
      const auto outer = risen
                             ? first_passing(column, static_cast<std::size_t>(std::ceil(*risen)),
                                             levels.outer, [&](float value) { return value < levels.outer; })
                             : std::nullopt;
      if (outer) maps.thickness_mm.at(x, y) = static_cast<float>((*outer - *mucosa) * voxel_mm);
    }
  });
  return maps;
}

}  // namespace cavum
