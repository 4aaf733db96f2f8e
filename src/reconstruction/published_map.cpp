#include "published_map.h"

#include "prior.h"

namespace cavum {

namespace {

using Values = std::vector<float>;

/// Σ (u − neighbour)² over a node's links to the next scanned nodes.
double roughness_at(const Evidence& evidence, const std::array<float, 3>& scales, std::span<const float> u,
                    std::ptrdiff_t n) {
  const auto steps = evidence.lattice.steps();
  double sum = 0;
  for (std::size_t a = 0; a < 3 && evidence.coverage[n] != unscanned; ++a)
    sum += evidence.coverage[n + steps[a]] != unscanned ? scales[a] * square(u[n + steps[a]] - u[n]) : 0;
  return sum;
}

double roughness(const Evidence& evidence, std::span<const float> u) {
  const auto scales = link_scales(evidence.lattice.grid);
  return evidence.lattice.sum([&](std::ptrdiff_t n) { return roughness_at(evidence, scales, u, n); });
}

/// Every `factor`-th node of a finer lattice. Its functions are among those of the finer one.
class CoarseLevel {
 public:
  CoarseLevel(const Evidence& fine, int factor) : fine_(fine), factor_(factor), lattice_(coarse_grid()) {}

  /// Moves `u` by the sweep's change on this level. `terms` hold the energy's descent and curvature.
  void step(std::span<const Node> terms, double alpha, Values& u) const {
    std::vector<Node> pulls(lattice_.count), means(lattice_.count);
    for_each_link([&](std::ptrdiff_t n, std::ptrdiff_t parent, float share) {
      const float target = terms[n].value + terms[n].weight * u[n];
      pulls[parent] = {pulls[parent].value + share * target, pulls[parent].weight + share * terms[n].weight};
      means[parent] = {means[parent].value + share * u[n], means[parent].weight + share};
    });
    Values coarse(lattice_.count);
    Evidence level{lattice_, {}, std::vector<std::uint8_t>(lattice_.count)};
    lattice_.for_each_node([&](std::ptrdiff_t n) {
      if (means[n].weight <= 0) return;
      coarse[n] = means[n].value / means[n].weight;
      pulls[n].value = pulls[n].weight > 0 ? pulls[n].value / pulls[n].weight : coarse[n];
      level.coverage[n] = measured_voxel;
    });
    // A link that is twice as long stands for four, each with twice the difference.
    relax(lattice_, pulls, uniform_links(level, 2 * alpha * factor_), coarse, 1);
    std::ranges::fill(u, 0.0F);
    for_each_link(
        [&](std::ptrdiff_t n, std::ptrdiff_t parent, float share) { u[n] += share * coarse[parent]; });
  }

 private:
  Grid coarse_grid() const {
    Grid grid = fine_.lattice.grid;
    for (int& size : grid.size) size = (size + factor_ - 2) / factor_ + 1;
    grid.space_from_voxel = grid.space_from_voxel * scaling(Vec3{1, 1, 1} * factor_);
    return grid;
  }

  /// Each scanned fine node with each of its coarse nodes, and that one's trilinear share in it.
  template <class Visit>
  void for_each_link(const Visit& visit) const {
    const auto share = [&](int at, int side) {
      const float beyond = static_cast<float>(at % factor_) / static_cast<float>(factor_);
      return side == 0 ? 1 - beyond : beyond;
    };
    const Index3& size = fine_.lattice.grid.size;
    for (int line = 0; line < size[1] * size[2]; ++line) {
      const int y = line % size[1], z = line / size[1];
      for (int c = 0; c < 4; ++c) {
        const float across = share(y, c % 2) * share(z, c / 2);
        const std::ptrdiff_t first = fine_.lattice.node(0, y, z),
                             parents = lattice_.node(0, y / factor_ + c % 2, z / factor_ + c / 2);
        for (int x = 0; x < size[0] && across > 0; ++x) {
          if (fine_.coverage[first + x] == unscanned) continue;
          visit(first + x, parents + x / factor_, across * share(x, 0));
          visit(first + x, parents + x / factor_ + 1, across * share(x, 1));
        }
      }
    }
  }

  const Evidence& fine_;
  int factor_;
  Lattice lattice_;
};

class MapProblem {
 public:
  MapProblem(FrameStream& frames, const Evidence& evidence, double constant,
             const ReconstructionSettings& settings)
      : frames_(frames), evidence_(evidence), lattice_(evidence.lattice), constant_(constant) {
    const std::vector<Node>& nodes = evidence.nodes;
    const float typical = typical_weight(evidence);
    const auto scales = link_scales(lattice_.grid);
    pixels_ = lattice_.sum([&](std::ptrdiff_t n) { return nodes[n].weight; });
    const double level =
        lattice_.sum([&](std::ptrdiff_t n) { return nodes[n].weight * nodes[n].value; }) / pixels_;
    likelihood_ = {settings.speckle, 1, static_cast<float>(std::max(1e-4 * level, 1e-12))};

    // The paper expands about the ML estimate, whose noise then favours dark nodes.
    const Values ml = pilot_ = node_values(evidence);
    const Links gentle = uniform_links(evidence, typical);
    for (int sweep = 0; sweep < 8; ++sweep) relax(lattice_, nodes, gentle, pilot_, 1);
    lattice_.for_each_node([&](std::ptrdiff_t n) { pilot_[n] = likelihood_.bounded(pilot_[n]); });

    const double noise = noise_of(evidence, ml, likelihood_.rayleigh() ? 0 : 1);
    // Like the noise, the detail is that of the bright parts where a scanner may have clipped the dark.
    const auto counts = [&](std::ptrdiff_t n) {
      return evidence.coverage[n] == unscanned ? 0 : likelihood_.rayleigh() ? 1 : std::abs(pilot_[n]) + 1e-9;
    };
    const double detail = lattice_.sum([&](std::ptrdiff_t n) {
      return counts(n) * roughness_at(evidence, scales, pilot_, n);
    }) / lattice_.sum(counts);
    // A node's mean rests on (3/2)³ times its weight in pixels.
    if (noise > 0) likelihood_.variance = static_cast<float>(square(noise) * typical * 3.375);
    // The paper does not say how to choose α. Here it goes with the noise over the detail that there is to
    // lose.
    const double smoothing = std::clamp(0.36 * square(noise) / (detail + 1e-30), 0.002, 10.0);

    alpha_ = std::max(settings.strength, 1e-3) * smoothing * typical *
             likelihood_.precision(likelihood_.bounded(static_cast<float>(level))) / 2;
  }

  /// Iterated conditional modes: an iteration moves each node once. The multi-scale methods begin on
  /// coarser lattices, and double the resolution from one iteration to the next.
  MapEstimate iterate(bool linearised, bool multi_scale, const Progress& progress) {
    constexpr std::size_t most_iterations = 100;
    MapEstimate estimate{node_values(evidence_), {}, alpha_};
    Values& u = estimate.u;
    const Links links = uniform_links(evidence_, 2 * alpha_);
    std::vector<Node> terms;
    for (int factor = multi_scale ? 4 : 1;; factor = std::max(1, factor / 2)) {
      lattice_.for_each_node([&](std::ptrdiff_t n) { u[n] = likelihood_.bounded(u[n]); });
      const std::size_t done = estimate.energies.size();
      const Progress pass = progress.step(done, done + 12);  // the end is not known
      pass.report(0);
      estimate.energies.push_back(alpha_ * roughness(evidence_, u) +
                                  (linearised
                                       ? expanded_terms(u, terms)
                                       : likelihood_terms(frames_, evidence_, likelihood_, u, terms, pass)));
      const bool settled = done > 3 && estimate.energies[done - 1] - estimate.energies[done] < 2e-6 * pixels_;
      if (settled || done == most_iterations) return estimate;
      if (factor > 1) {
        CoarseLevel(evidence_, factor).step(terms, alpha_, u);
        continue;
      }
      lattice_.for_each_node([&](std::ptrdiff_t n) {
        terms[n].value = u[n] + (terms[n].weight > 0 ? terms[n].value / terms[n].weight : 0);
      });
      relax(lattice_, terms, links, u, 1);
    }
  }

  /// The mean of eight recursive filters, one from each corner of the grid.
  MapEstimate filter(const Progress& progress) const {
    MapEstimate estimate{node_values(evidence_), {}, alpha_};
    std::vector<Node> terms;
    const auto note_energy = [&] {
      estimate.energies.push_back(alpha_ * roughness(evidence_, estimate.u) +
                                  expanded_terms(estimate.u, terms));
    };
    note_energy();
    // This gain gives a filter of three neighbours the width that equation 13 gives one of six.
    Values gains(lattice_.count), wedge(lattice_.count);
    lattice_.for_each_node([&](std::ptrdiff_t n) {
      const double drift = (std::sqrt(1 + 32 * alpha_ / (terms[n].weight + 1e-9 * alpha_)) - 1) / 4;
      gains[n] = static_cast<float>(3 * drift / (1 + 3 * drift));
    });
    for (unsigned corner = 0; corner < 8; ++corner) {
      progress.report(corner, 8);
      run_wedge(corner, gains, wedge);
      lattice_.for_each_node([&](std::ptrdiff_t n) {
        estimate.u[n] += (wedge[n] - estimate.u[n]) / static_cast<float>(corner + 1);
      });
      note_energy();
    }
    return estimate;
  }

 private:
  /// As likelihood_terms(), from the nodes' sufficient statistics, to second order about the pilot.
  double expanded_terms(std::span<const float> u, std::vector<Node>& terms) const {
    terms.resize(lattice_.count);
    return constant_ + lattice_.sum([&](std::ptrdiff_t n) {
      const auto [ml, weight] = evidence_.nodes[n];
      const float curvature = weight * likelihood_.precision(pilot_[n]);
      terms[n] = {curvature * (ml - u[n]), curvature};
      return weight * likelihood_.misfit(ml, pilot_[n]) +
             curvature * (square(u[n] - ml) - square(pilot_[n] - ml)) / 2;
    });
  }

  void run_wedge(unsigned corner, const Values& gains, Values& u) const {
    const Index3& size = lattice_.grid.size;
    const auto scales = link_scales(lattice_.grid);
    const auto flipped = [&](unsigned axis) { return ((corner >> axis) & 1U) != 0; };
    const auto place = [&](unsigned axis, int i) { return flipped(axis) ? size[axis] - 1 - i : i; };
    auto back = lattice_.steps();
    for (unsigned a = 0; a < 3; ++a) back[a] *= flipped(a) ? 1 : -1;
    for (int line = 0; line < size[1] * size[2]; ++line) {
      std::ptrdiff_t n = lattice_.node(place(0, 0), place(1, line % size[1]), place(2, line / size[1]));
      for (int x = 0; x < size[0]; ++x, n -= back[0]) {
        if (evidence_.coverage[n] == unscanned) continue;
        float sum = 0, links = 0;
        for (std::size_t a = 0; a < 3; ++a) {
          const float link = evidence_.coverage[n + back[a]] == unscanned ? 0 : scales[a];
          sum += link * u[n + back[a]];
          links += link;
        }
        const float ml = evidence_.nodes[n].value;
        u[n] = links > 0 ? ml + gains[n] * (sum / links - ml) : pilot_[n];
      }
    }
  }

  FrameStream& frames_;
  const Evidence& evidence_;
  const Lattice& lattice_;
  Likelihood likelihood_;
  Values pilot_;
  double constant_, pixels_ = 0, alpha_ = 0;
};

}  // namespace

MapEstimate published_map(FrameStream& frames, const Evidence& evidence, double constant,
                          const ReconstructionSettings& settings, const Progress& progress) {
  using enum ReconstructionMethod;
  MapProblem problem(frames, evidence, constant, settings);
  const ReconstructionMethod method = settings.method;
  MapEstimate estimate = method == iirmap
                             ? problem.filter(progress)
                             : problem.iterate(method == lmap_ss || method == lmap_ms,
                                               method == nlmap_ms || method == lmap_ms, progress);
  if (settings.speckle == Speckle::rayleigh) {
    // Dark nodes are surer than bright ones, so the prior dims the volume by a few per cent.
    const Lattice& lattice = evidence.lattice;
    const double seen =
        lattice.sum([&](std::ptrdiff_t n) { return evidence.nodes[n].weight * evidence.nodes[n].value; });
    const double kept =
        lattice.sum([&](std::ptrdiff_t n) { return evidence.nodes[n].weight * estimate.u[n]; });
    const auto gain = static_cast<float>(kept > 0 ? std::min(seen / kept, 1.1) : 1);
    for (float& value : estimate.u) value *= gain;
  }
  return estimate;
}

MapEnergy map_energy(std::span<const SweepSource> sweeps, const Grid& grid, std::span<const float> f,
                     double alpha) {
  Findings ignored;
  FrameStream frames(sweeps, RegionChoice::given, ignored);
  const Lattice lattice(grid);
  Evidence evidence{lattice, {}, std::vector<std::uint8_t>(lattice.count)};
  Values u(lattice.count);
  lattice.for_each_row([&](std::ptrdiff_t first, int y, int z) {
    std::copy_n(&f[grid.index(0, y, z)], grid.size[0], &u[first]);
    std::fill_n(&evidence.coverage[first], grid.size[0], measured_voxel);
  });
  std::vector<Node> terms;
  MapEnergy energy{
      likelihood_terms(frames, evidence, {Speckle::rayleigh}, u, terms, {}) + alpha * roughness(evidence, u),
      Values(grid.voxels())};
  const auto scales = link_scales(grid);
  lattice.for_each_row([&](std::ptrdiff_t first, int y, int z) {
    for (std::ptrdiff_t n = first; n < first + grid.size[0]; ++n) {
      double slope = -terms[n].value;
      for (int side = 0; side < 6; ++side) {
        const std::ptrdiff_t other = n + lattice.steps()[side / 2] * (side % 2 * 2 - 1);
        if (evidence.coverage[other] != unscanned) slope += 2 * alpha * scales[side / 2] * (u[n] - u[other]);
      }
      energy.gradient[grid.index(0, y, z) + (n - first)] = static_cast<float>(slope);
    }
  });
  return energy;
}

}  // namespace cavum
