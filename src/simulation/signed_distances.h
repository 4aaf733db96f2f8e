#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// From a closed mesh, negative inside, on a grid along the axes. Outside, they stop at `reach_mm`.
std::vector<float> signed_distances(const Mesh& mesh, const Grid& grid, double reach_mm = 1e6);

}  // namespace cavum
