#include "edge_map.h"

#include "cavum/core/wide_vectors.h"
#include "prior.h"

namespace cavum {

namespace {

/// Across a link whose difference is g times the noise, the stiffness goes as 1 / (h (1 + h)), where
/// h = √(g² + flat²). So the prior is quadratic in flat tissue, then total variation, and at an edge weaker
/// still: the edge keeps its height, and is smoothed along itself.
CAVUM_WIDE_VECTORS void stiffen_row(const Lattice& lattice, std::array<float, 3> per_noise, float flat,
                                    const float* u, const std::uint8_t* coverage,
                                    std::array<std::uint16_t*, 3> links) {
  constexpr float sideways = 0.05F;  // a little of the other links, against square corners
  const std::ptrdiff_t row = lattice.row, plane = lattice.plane;
  const int count = lattice.grid.size[0];
  const float stiffest = Links::full * flat * (1 + flat);
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const auto scanned = [&](std::ptrdiff_t step) {
      return static_cast<float>((coverage[i + step] + 1) >> 1);
    };
    const auto squared = [&](std::size_t axis, std::ptrdiff_t step) {
      const float difference = (u[i + step] - u[i]) * per_noise[axis] * scanned(step);
      return difference * difference;
    };
    const float x = squared(0, 1), y = squared(1, row), z = squared(2, plane);
    const float shared = flat * flat + sideways * (x + y + z);
    const auto link = [&](float own, std::ptrdiff_t step) {
      const float h = std::sqrt(shared + (1 - sideways) * own);
      return static_cast<std::uint16_t>(
          static_cast<int>(scanned(0) * scanned(step) * stiffest / (h * (1 + h))));
    };
    links[0][i] = link(x, 1);
    links[1][i] = link(y, row);
    links[2][i] = link(z, plane);
  }
}

}  // namespace

std::vector<float> edge_map(Evidence& evidence, const ReconstructionSettings& settings,
                            const Progress& progress) {
  const Lattice& lattice = evidence.lattice;
  std::vector<Node>& pulls = evidence.nodes;
  const bool rayleigh = settings.speckle == Speckle::rayleigh;
  if (rayleigh) {
    // Multiplicative noise is as strong everywhere in the logarithm.
    const double level = lattice.sum([&](std::ptrdiff_t n) { return pulls[n].value; }) / real(lattice.count);
    const auto least = static_cast<float>(std::max(1e-6 * level, 1e-30));
    lattice.for_each_node(
        [&](std::ptrdiff_t n) { pulls[n].value = std::log(std::max(pulls[n].value, least)); });
  }
  std::vector<float> u = node_values(evidence);
  const double noise = noise_of(evidence, u, rayleigh ? 0 : 1);

  if (noise > 0 && settings.strength > 0) {
    // Pixels within one speckle repeat each other, so more of them add ever less. A filled gap counts too.
    const float typical = typical_weight(evidence), gap = 0.5F;
    lattice.for_each_node([&](std::ptrdiff_t n) {
      pulls[n].weight = std::max(gap, 2 * pulls[n].weight / (pulls[n].weight + typical));
    });
    std::vector<float> trust(rayleigh ? lattice.count : 0);
    if (rayleigh) lattice.for_each_node([&](std::ptrdiff_t n) { trust[n] = pulls[n].weight; });
    const double scanned =
        lattice.sum([&](std::ptrdiff_t n) { return evidence.coverage[n] != unscanned ? 1 : 0; });
    const double density = lattice.sum([&](std::ptrdiff_t n) {
      return evidence.coverage[n] != unscanned ? pulls[n].weight : 0;
    }) / scanned;

    Links links = uniform_links(evidence, 1);
    const std::array<float, 3> scales = links.scales;
    std::array<float, 3> per_noise{};
    constexpr int rounds = 10, sweeps = 3;
    for (int round = 0; round < rounds; ++round) {
      progress.report(round, rounds);
      // A prior that begins nearly quadratic does not take speckle for edges.
      const float flat = std::max(0.1F, std::pow(0.6F, static_cast<float>(round)));
      for (std::size_t a = 0; a < 3; ++a) {
        per_noise[a] = std::sqrt(scales[a]) / static_cast<float>(noise);
        links.scales[a] =
            scales[a] * static_cast<float>(1.1 * density * settings.strength) / (flat * (1 + flat));
      }
      lattice.for_each_row([&](std::ptrdiff_t n, int /*y*/, int /*z*/) {
        stiffen_row(lattice, per_noise, flat, &u[n], &evidence.coverage[n],
                    {&links.shares[0][n], &links.shares[1][n], &links.shares[2][n]});
      });
      for (int sweep = 0; sweep < sweeps; ++sweep) relax(lattice, pulls, links, u, 1.6F);
      if (!rayleigh) continue;
      // These weights turn the squares into the Rayleigh likelihood, whose estimate has no bias.
      lattice.for_each_node([&](std::ptrdiff_t n) {
        const float above = std::min(pulls[n].value - u[n], 3.0F);
        pulls[n].weight = trust[n] * (std::abs(above) < 1e-3F ? 1 : (std::exp(above) - 1) / above);
      });
    }
  }
  if (rayleigh) lattice.for_each_node([&](std::ptrdiff_t n) { u[n] = std::exp(u[n]); });
  return u;
}

}  // namespace cavum
