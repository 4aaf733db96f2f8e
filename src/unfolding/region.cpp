#include <fmt/format.h>

#include <set>

#include "cavum/core/masks.h"
#include "cavum/core/parallel.h"
#include "fields.h"

namespace cavum {

bool looks_like_labels(const VoxelVolume& volume) {
  std::vector<float> row(volume.grid().size[0]);
  double changes = 0, filled = 0;
  for (std::size_t first = 0; first < volume.grid().voxels(); first += 7 * row.size()) {
    load_samples(volume.frame(0) + first * bytes_per_sample(volume.format.type), volume.format.type, 1, row);
    for (std::size_t x = 1; x < row.size(); ++x) {
      if (row[x] < 0 || row[x] != std::round(row[x])) return false;
      filled += row[x] > 0 ? 1 : 0;
      changes += row[x] > 0 && row[x] != row[x - 1] ? 1 : 0;
    }
  }
  return volume.format.frames == 1 && changes <= 0.3 * filled;
}

Region region_of(const VoxelVolume& labels, std::optional<int> label) {
  const Grid& grid = labels.grid();
  std::set<int> found;
  std::vector<Vec3> ends;
  VoxelVolume mask{{grid}, std::vector<std::uint8_t>(grid.voxels())};
  std::vector<float> row(grid.size[0]);
  for (std::size_t first = 0; first < grid.voxels() && found.size() <= 256; first += row.size()) {
    load_samples(labels.frame(0) + first * bytes_per_sample(labels.format.type), labels.format.type, 1, row);
    std::optional<std::pair<std::size_t, std::size_t>> span;
    for (std::size_t x = 0; x < row.size(); ++x) {
      const auto value = static_cast<int>(std::lround(std::clamp(row[x], -1e9F, 1e9F)));
      if (value != 0 && (x == 0 || row[x] != row[x - 1])) found.insert(value);
      if (value == 0 || value != label.value_or(value)) continue;
      mask.bytes[first + x] = 1;
      span = {span ? span->first : x, x};
    }
    if (span)
      ends.insert(ends.end(),
                  {position_of(grid, first + span->first), position_of(grid, first + span->second)});
  }
  if (found.size() > 256) throw InputError("It holds grey values rather than labels. Give a label map.");
  if (found.empty())
    throw InputError("The mask is empty: all its voxels are 0. Segment the stomach, and save it again.");
  if (label ? !found.contains(*label) : found.size() > 1)
    throw InputError(fmt::format("The mask has the labels {}. Choose the stomach's by its number.",
                                 fmt::join(found, ", ")));

  Region region{region_grid(bounds(ends))};
  region.inside.resize(region.grid.voxels());
  const VoxelProbe probe(mask);
  parallel_for(region.grid.size[2], [&](std::size_t z) {
    for (std::size_t i = z * region.grid.slice_voxels(); i < (z + 1) * region.grid.slice_voxels(); ++i)
      region.inside[i] = probe(position_of(region.grid, i)).value_or(0) >= 0.5 ? 1 : 0;
  });
  return region;
}

Region region_of(const Mesh& closed) {
  if (closed.triangles.empty()) throw InputError("The surface is empty. Outline the stomach first.");
  const Grid grid = region_grid(bounds(closed.vertices));
  return {grid, mask_of(closed, grid).bytes};
}

void trim(Region& region, const Plane& plane) {
  const auto above = [&](std::size_t voxel) { return plane.height(position_of(region.grid, voxel)) > 0; };
  long excess = 0;
  for (std::size_t i = 0; i < region.inside.size(); ++i)
    excess += region.inside[i] == 0 ? 0 : above(i) ? 1 : -1;
  for (std::size_t i = 0; i < region.inside.size(); ++i) {
    if (region.inside[i] != 0 && above(i) != (excess > 0)) region.inside[i] = 0;
  }
}

}  // namespace cavum
