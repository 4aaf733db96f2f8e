#include "cavum/unfolding/shell.h"

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

constexpr double on_a_face = 1e-9;

Transform space_from_tetrahedron(const Hexahedron& cell, const std::array<std::size_t, 4>& corners,
                                 std::span<const Vec3> nodes) {
  const Vec3 first = nodes[cell[corners[0]]];
  return {nodes[cell[corners[1]]] - first, nodes[cell[corners[2]]] - first, nodes[cell[corners[3]]] - first,
          first};
}

bool is_within(Vec3 shares) {
  return std::min({shares.x, shares.y, shares.z, 1 - shares.x - shares.y - shares.z}) > -on_a_face;
}

Box box_of(const Hexahedron& cell, std::span<const Vec3> nodes, const Transform& box_from_space = {}) {
  std::array<Vec3, 8> corners;
  std::ranges::transform(cell, corners.begin(), [&](std::uint32_t node) { return nodes[node]; });
  return bounds(corners, box_from_space);
}

}  // namespace

bool is_inverted(const Hexahedron& cell, std::span<const Vec3> nodes) {
  return std::ranges::any_of(tetrahedra, [&](const auto& corners) {
    return !(determinant(space_from_tetrahedron(cell, corners, nodes)) > 0);
  });
}

CellMap::CellMap(std::vector<Hexahedron> cells, std::vector<Vec3> from, std::vector<Vec3> to)
    : cells_(std::move(cells)), from_(std::move(from)), to_(std::move(to)), bin_mm_(0) {
  for (const Hexahedron& cell : cells_)
    bin_mm_ += distance(from_[cell[0]], from_[cell[6]]) / real(cells_.size());
  for (std::uint32_t c = 0; c < cells_.size(); ++c) {
    const Box box = box_of(cells_[c], from_);
    const Index3 low = bin_of(box.low), high = bin_of(box.high);
    for (int z = low[2]; z <= high[2]; ++z) {
      for (int y = low[1]; y <= high[1]; ++y) {
        for (int x = low[0]; x <= high[0]; ++x) bins_[{x, y, z}].push_back(c);
      }
    }
  }
}

Index3 CellMap::bin_of(Vec3 point) const {
  const auto bin = [&](double mm) {
    return static_cast<int>(std::clamp(std::floor(mm / bin_mm_), -1e9, 1e9));
  };
  return {bin(point.x), bin(point.y), bin(point.z)};
}

std::optional<Vec3> CellMap::operator()(Vec3 point) const {
  const auto bin = bins_.find(bin_of(point));
  if (bin == bins_.end()) return std::nullopt;
  for (const std::uint32_t c : bin->second) {
    const auto [low, high] = box_of(cells_[c], from_);
    if (std::max({low.x - point.x, low.y - point.y, low.z - point.z, point.x - high.x, point.y - high.y,
                  point.z - high.z}) > on_a_face)
      continue;
    for (const auto& corners : tetrahedra) {
      const Transform placed = space_from_tetrahedron(cells_[c], corners, from_);
      if (!(determinant(placed) > 1e-9)) continue;
      if (const Vec3 shares = inverse(placed)(point); is_within(shares))
        return space_from_tetrahedron(cells_[c], corners, to_)(shares);
    }
  }
  return std::nullopt;
}

VoxelVolume CellMap::resampled(const VoxelVolume& source, const Grid& grid, float background) const {
  std::vector<float> values(grid.voxels(), background);
  std::vector<std::uint8_t> coverage(grid.voxels(), unscanned);
  std::vector<Box> boxes(cells_.size());
  std::ranges::transform(cells_, boxes.begin(),
                         [&, voxel_from_space = inverse(grid.space_from_voxel)](const Hexahedron& cell) {
                           return box_of(cell, from_, voxel_from_space);
                         });
  const VoxelProbe probe(source);
  constexpr int band_rows = 32;  // each band is one thread's
  parallel_for((grid.size[1] + band_rows - 1) / band_rows, [&](std::size_t band) {
    const int top = static_cast<int>(band) * band_rows;
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      Index3 low{0, top, 0}, high{grid.size[0], std::min(top + band_rows, grid.size[1]), grid.size[2]};
      for (std::size_t a = 0; a < 3; ++a) {
        low[a] = std::max(low[a], static_cast<int>(std::ceil(boxes[c].low[a] - 1e-6)));
        high[a] = std::min(high[a], static_cast<int>(std::floor(boxes[c].high[a] + 1e-6)) + 1);
      }
      for (const auto& corners : std::span(tetrahedra).first(low[1] < high[1] ? 5 : 0)) {
        const Transform placed = space_from_tetrahedron(cells_[c], corners, from_),
                        target = space_from_tetrahedron(cells_[c], corners, to_);
        if (!(determinant(placed) > 1e-9)) continue;
        const Transform shares_from_voxel = inverse(placed) * grid.space_from_voxel;
        for (int row = 0; row < (high[1] - low[1]) * (high[2] - low[2]); ++row) {
          for (int x = low[0], y = low[1] + row % (high[1] - low[1]), z = low[2] + row / (high[1] - low[1]);
               x < high[0]; ++x) {
            const Vec3 shares = shares_from_voxel(Vec3{real(x), real(y), real(z)});
            const auto value = is_within(shares) ? probe(target(shares)) : std::nullopt;
            if (value)
              std::tie(values[grid.index(x, y, z)], coverage[grid.index(x, y, z)]) =
                  std::pair(*value, measured_voxel);
          }
        }
      }
    }
  });
  VoxelVolume volume = volume_from(grid, values, source.format.type);
  volume.coverage = std::move(coverage);
  volume.format.simulated = source.format.simulated;
  return volume;
}

}  // namespace cavum
