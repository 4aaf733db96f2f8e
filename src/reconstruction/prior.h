#pragma once

#include "lattice.h"

// What the methods with a prior share: the noise of the data, and the step that smooths it.
namespace cavum {

/// The weight of a usual measured node, however long the probe has rested on a few.
float typical_weight(const Evidence& evidence);

/// The noise's SD at a typical node, from second differences between measured nodes. Edges hardly move it,
/// and it is 0 for a noiseless phantom. Bright nodes count for more where `by_brightness` is above 0, since
/// scanners clip the speckle of dark ones.
double noise_of(const Evidence& evidence, std::span<const float> values, double by_brightness);

/// How much a link along each axis counts, so that smoothing is the same in mm.
std::array<float, 3> link_scales(const Grid& grid);

/// How firmly each node is tied to the next along each axis: `shares` out of `full`, of the axis's `scales`.
struct Links {
  static constexpr float full = 65535;
  std::array<std::vector<std::uint16_t>, 3> shares;
  std::array<float, 3> scales{};
};

/// Links of one stiffness between all scanned neighbours.
Links uniform_links(const Evidence& evidence, double stiffness);

/// One sweep of successive over-relaxation on Σ weight (u − value)² + Σ link (u − neighbour)².
void relax(const Lattice& lattice, std::span<const Node> pulls, const Links& links, std::span<float> u,
           float over_relaxation);

}  // namespace cavum
