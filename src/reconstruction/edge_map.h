#pragma once

#include "cavum/reconstruction/reconstruct.h"
#include "lattice.h"

namespace cavum {

/// The most probable node values under the speckle's likelihood and a prior that lets edges stay sharp.
/// The evidence is of grey values, or for Rayleigh speckle of half their squares; its nodes are used up.
std::vector<float> edge_map(Evidence& evidence, const ReconstructionSettings& settings,
                            const Progress& progress);

}  // namespace cavum
