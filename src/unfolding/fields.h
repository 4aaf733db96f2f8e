#pragma once

#include "cavum/unfolding/region.h"

// Values on an even grid along the axes of space.
namespace cavum {

inline constexpr double region_voxel_mm = 1.5;

/// With room for the blur of the wall.
Grid region_grid(const Box& box);

Index3 place_of(const Grid& grid, std::size_t voxel);
Vec3 position_of(const Grid& grid, std::size_t voxel);

/// The steps to the six neighbours of a voxel that is not on the border.
std::array<std::ptrdiff_t, 6> neighbour_steps(const Grid& grid);

/// In mm from the surface, positive inside; `inside` only, or on both sides.
std::vector<float> depths_of(const Region& region);
std::vector<float> signed_depths_of(Region region);

void blur_field(const Grid& grid, std::vector<float>& values, double sd_mm);

/// True for a volume in Hounsfield units.
bool is_ct(const VoxelVolume& volume);

}  // namespace cavum
