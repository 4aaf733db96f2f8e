#pragma once

#include <optional>

#include "cavum/core/mesh.h"

namespace cavum {

/// Where the wall gives no echo, rays run on to whatever lies behind it. Such a patch stands out of the
/// rest by a step all round. `beyond_mm` is each ray's end above a smooth guess, if it has one. The result
/// includes the patches' rims.
std::vector<bool> rays_through_dropout(const Mesh& sphere, std::span<const std::optional<double>> beyond_mm, double step_mm);

}  // namespace cavum
