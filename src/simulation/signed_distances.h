#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// From a closed mesh, negative inside, on a grid along the axes.
std::vector<float> signed_distances(const Mesh& mesh, const Grid& grid);

}  // namespace cavum
