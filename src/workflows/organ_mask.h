#pragma once

#include "cavum/core/exam.h"
#include "cavum/core/mesh.h"

namespace cavum {

struct OrganMask {
  VoxelVolume mask;
  std::optional<Id> on;  ///< The voxel volume whose grid it has.
};

/// On the grid of the scan's newest volume that holds the whole organ, or else on one of its own.
OrganMask organ_mask(const Exam& exam, Id scan, const Mesh& organ);

}  // namespace cavum
