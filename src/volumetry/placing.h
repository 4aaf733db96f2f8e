#pragma once

#include "cavum/core/mesh.h"

namespace cavum {

/// The rotation, shift and scale that lay `mesh` best on `points`, whatever pose either has: iterative
/// closest points, from its present attitude and from turns of its principal axes onto theirs.
Transform placing_on(const Mesh& mesh, std::span<const Vec3> points);

}  // namespace cavum
