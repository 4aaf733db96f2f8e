#include "likelihood.h"

namespace cavum {

double likelihood_terms(FrameStream& frames, const Evidence& evidence, const Likelihood& likelihood,
                        std::span<const float> u, std::vector<Node>& terms, const Progress& progress) {
  const Lattice& lattice = evidence.lattice;
  const auto compare = [&](const PixelRow& row) {
    double energy = 0;
    std::array<float, 8> corners{}, scanned{};
    for (int i = 0; i < row.count; ++i) {
      for (int c = 0; c < 8 && (i == 0 || row.cells[i] != row.cells[i - 1]); ++c) {
        const std::ptrdiff_t n = row.cells[i] + c % 2 + c / 2 % 2 * lattice.row + c / 4 * lattice.plane;
        scanned[c] = evidence.coverage[n] == unscanned ? 0 : 1;
        corners[c] = u[n] * scanned[c];
      }
      const auto between = [&](const std::array<float, 8>& v) {
        const auto mix = [](float a, float b, float share) { return a + (b - a) * share; };
        const auto face = [&](int c) {
          return mix(mix(v[c], v[c + 1], row.shares[0][i]), mix(v[c + 2], v[c + 3], row.shares[0][i]),
                     row.shares[1][i]);
        };
        return mix(face(0), face(4), row.shares[2][i]);
      };
      // Just outside the grid, a pixel is compared with the nodes that are left.
      const float share = between(scanned), grey = row.values[i], s = likelihood.statistic(grey);
      row.values[i] = row.weights[i] = 0;
      if (share < 0.01F) continue;
      const float f = likelihood.bounded(between(corners) / share);
      row.weights[i] = likelihood.precision(f) / share;
      row.values[i] = (s - f) * row.weights[i];
      energy += likelihood.misfit(s, f) + likelihood.constant(grey);
    }
    return energy;
  };
  terms.assign(lattice.count, {});
  double energy = 0;
  frames.for_each_batch(
      [&](std::span<const PlacedPicture> batch) { energy += paste_linear(batch, lattice, terms, compare); },
      progress);
  return energy;
}

}  // namespace cavum
