#pragma once

#include "cavum/core/mesh.h"
#include "sections.h"

namespace cavum {

/// For each vertex of a mesh, the nearest wall that was traced.
struct Support {
  std::vector<std::size_t> section;
  std::vector<double> distance_mm;
};
Support find_support(const Mesh& mesh, std::span<const Section> sections);

/// The variance of the mesh's volume, in ml². Each section answers for the vertices nearest to it: its plane
/// may be shifted, its outline too wide or narrow, and the wall between planes may bulge or sink. Assisted
/// outlines also share one error.
double volume_variance_ml2(const Mesh& mesh, std::span<const Section> sections, const Support& support,
                           double pose_error_mm, double tracing_error_mm);

}  // namespace cavum
