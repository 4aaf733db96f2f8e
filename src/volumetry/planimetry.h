#pragma once

#include "cavum/core/mesh.h"
#include "sections.h"

namespace cavum {

/// For each section, the volume of the part of the solid that is nearer to it than to any other, in ml.
std::vector<double> volume_shares_ml(const Mesh& mesh, std::span<const Section> sections);

/// Grows or shrinks the mesh evenly until it agrees with planimetry: on each plane, the traced area less the
/// mesh's area there, times the thickness that the plane stands for, sums to zero. This gives back what
/// smoothing takes from steps and slivers. Returns the volume added, in ml.
double match_planimetry(Mesh& mesh, std::span<const Section> sections, std::span<const double> shares_ml);

}  // namespace cavum
