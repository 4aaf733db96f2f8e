#pragma once

#include "likelihood.h"

namespace cavum {

struct MapEstimate {
  std::vector<float> u;
  std::vector<double> energies;
  double alpha = 0;
};

/// One of the paper's five. The evidence is of Likelihood::statistic(), and `constant` is the sum of
/// Likelihood::constant() over the pixels.
MapEstimate published_map(FrameStream& frames, const Evidence& evidence, double constant,
                          const ReconstructionSettings& settings, const Progress& progress);

}  // namespace cavum
