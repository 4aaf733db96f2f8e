#pragma once

#include <functional>
#include <span>

#include "cavum/core/mesh.h"

namespace cavum {

/// A function of position that is negative inside a solid. It is called from several threads.
using ScalarField = std::function<double(Vec3)>;

/// The closed surfaces of `field` = 0 that pass near any of `seeds`, by marching cubes of size `cell`.
/// Only cells on the surface are visited. Everything outside `limits` counts as outside the solid.
Mesh isosurface(const ScalarField& field, std::span<const Vec3> seeds, const Box& limits, Vec3 cell);

}  // namespace cavum
