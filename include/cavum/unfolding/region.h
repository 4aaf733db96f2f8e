#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/progress.h"
#include "cavum/core/voxels.h"

// The organ to unfold. Each function throws InputError if it would be empty.
namespace cavum {

/// On an even grid along the axes of space, with a margin all round.
struct Region {
  Grid grid;
  std::vector<std::uint8_t> inside;
};

/// The gas or contrast round a point of a CT, or the dark fluid round one of any other volume. It ends where
/// a tube begins, such as the oesophagus or the duodenum.
Region lumen_at(const VoxelVolume& volume, Vec3 seed_mm, const Progress& progress = {});

/// True if nothing is below 0, and hardly a voxel differs from the one before it.
bool looks_like_labels(const VoxelVolume& volume);

/// `label` is needed if the map has several.
Region region_of(const VoxelVolume& labels, std::optional<int> label);
Region region_of(const Mesh& closed);

/// Takes away what lies on the lesser side.
void trim(Region& region, const Plane& plane);

}  // namespace cavum
