#pragma once

#include "cavum/volumetry/volume.h"
#include "reach.h"

// What the outlines themselves reveal of their faults.
namespace cavum {

/// Ends where a ball through the last two sections would reach well past the next plane, and hold more than
/// 2 % of `volume_ml` there.
std::vector<OpenEnd> find_open_ends(std::span<const Section> sections, std::span<const Sides> sides,
                                    double volume_ml);

/// Sections whose wall is, at the median of their crossings, farther than `tolerance_mm` from the others'.
/// The worst is set aside first, so that it does not cast doubt on those it crosses.
std::vector<Disagreement> find_disagreements(std::span<const Section> sections, double tolerance_mm);

}  // namespace cavum
