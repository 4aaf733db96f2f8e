#pragma once

#include <span>

namespace cavum {

/// Where the true edge lies in the mean profile across a wall, in samples from its start. A blur of the grey
/// values leaves it at half height. But a scanner blurs the echo first and then takes its logarithm, which
/// spreads the wall into the blood; such an edge has a steep foot and a round shoulder, and is put back.
double true_edge(std::span<const double> profile);

}  // namespace cavum
