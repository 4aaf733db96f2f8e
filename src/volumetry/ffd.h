#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/progress.h"
#include "cavum/core/volume_settings.h"
#include "sections.h"

namespace cavum {

/// Jong's chapter 5: deforms `mesh` onto the sections, first by an affine map and then by a Bernstein
/// lattice, each fitted by Levenberg-Marquardt. The mesh should lie roughly in place; see placing_on().
/// No part of it is left much farther than `reach_mm` from an outline.
Mesh deform_onto(Mesh mesh, std::span<const Section> sections, double reach_mm, const FfdSettings& settings,
                 const Progress& progress);

}  // namespace cavum
