#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/progress.h"
#include "reach.h"

namespace cavum {

/// One smooth closed surface through all sections: the zero set of a spline that is zero on the walls, rises
/// outwards across them, and is positive beyond the sections' reach. docs/methods.md gives the details.
/// The mesh has about `vertices` vertices, placed so that it holds the volume of the smooth surface.
Mesh fit_surface(std::span<const Section> sections, std::span<const Sides> sides, const Progress& progress,
                 double vertices = 4500);

}  // namespace cavum
