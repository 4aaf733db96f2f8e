#pragma once

#include <map>

#include "cavum/core/mesh.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// Four nodes anticlockwise as seen from outside the organ, and then the four farther out. Neighbours begin
/// at corners of one colour, so that the five tetrahedra of each meet without cracks.
using Hexahedron = std::array<std::uint32_t, 8>;

inline constexpr std::array<std::array<std::size_t, 4>, 5> tetrahedra{
    {{0, 1, 2, 5}, {0, 2, 3, 7}, {0, 5, 7, 4}, {2, 7, 5, 6}, {0, 5, 2, 7}}};

/// True unless all five have a volume above 0.
bool is_inverted(const Hexahedron& cell, std::span<const Vec3> nodes);

/// Carries points from one shape of the cells to another, linearly within each tetrahedron.
class CellMap {
 public:
  CellMap() = default;
  CellMap(std::vector<Hexahedron> cells, std::vector<Vec3> from, std::vector<Vec3> to);

  /// Empty outside the cells.
  std::optional<Vec3> operator()(Vec3 point) const;

  /// Fills each voxel of `grid` within the cells from the place of `source` that it is carried to, and the
  /// rest with `background`. Precondition: the grid lies along the axes.
  VoxelVolume resampled(const VoxelVolume& source, const Grid& grid, float background) const;

 private:
  Index3 bin_of(Vec3 point) const;

  std::vector<Hexahedron> cells_;
  std::vector<Vec3> from_, to_;
  double bin_mm_ = 1;
  std::map<Index3, std::vector<std::uint32_t>> bins_;
};

}  // namespace cavum
