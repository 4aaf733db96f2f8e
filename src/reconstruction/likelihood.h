#pragma once

#include "paste.h"

namespace cavum {

/// How a pixel's statistic s scatters about f. Rayleigh: s is half the square of the pixel, and exponential.
/// Log compression makes the speckle additive: s is the pixel, and is taken as normal with one variance.
struct Likelihood {
  Speckle speckle = Speckle::log;
  float variance = 1;  ///< Of log-compressed pixels.
  float least = 0;     ///< The Rayleigh parameter never falls below this.

  bool rayleigh() const { return speckle == Speckle::rayleigh; }
  float statistic(float grey) const { return rayleigh() ? grey * grey / 2 : grey; }
  float expected_grey(float f) const { return rayleigh() ? std::sqrt(f * static_cast<float>(pi / 2)) : f; }
  float bounded(float f) const { return rayleigh() ? std::max(f, least) : f; }
  float precision(float f) const { return 1 / (rayleigh() ? f * f : variance); }
  /// Minus the log-likelihood, without the part that f does not change.
  float misfit(float s, float f) const {
    return rayleigh() ? std::log(f) + s / f : (s - f) * (s - f) / (2 * variance);
  }
  /// That part.
  float constant(float grey) const { return rayleigh() && grey > 0 ? -std::log(grey) : 0; }
};

/// One pass over all pixels at the node values `u`. Returns minus their log-likelihood. Each node's value
/// becomes minus its derivative, and its weight a bound on the expected second derivative.
double likelihood_terms(FrameStream& frames, const Evidence& evidence, const Likelihood& likelihood,
                        std::span<const float> u, std::vector<Node>& terms, const Progress& progress);

}  // namespace cavum
