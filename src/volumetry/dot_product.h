#pragma once

#include "cavum/core/volume_settings.h"
#include "cavum/volumetry/wireframe.h"
#include "sections.h"

namespace cavum {

/// Jong's chapter 4. Sections form one wireframe for each compartment; unmarked ones, one for each sweep.
/// Throws InputError where the method cannot apply: two outlines on a plane, or a lone outline.
std::vector<SortedWireframe> sort_wireframes(std::span<const Section> sections,
                                             std::span<const LinkSwap> swaps, Findings& findings);

}  // namespace cavum
