#include "prior.h"

#include "cavum/core/random.h"
#include "cavum/core/wide_vectors.h"

namespace cavum {
namespace {

using Weighted = std::vector<std::pair<float, float>>;

float weighted_quantile(Weighted values, double share) {
  std::ranges::sort(values);
  double total = 0;
  for (const auto& [value, weight] : values) total += weight;
  double left = share * total;
  for (const auto& [value, weight] : values) {
    left -= weight;
    if (left <= 0) return value;
  }
  return 0;
}

/// About as many of the measured nodes as statistics need.
std::vector<std::ptrdiff_t> some_measured(const Evidence& evidence) {
  constexpr double wanted = 20'000;
  const double mean_step =
      std::max(1.0, real(std::ranges::count(evidence.coverage, measured_voxel)) / wanted);
  std::vector<std::ptrdiff_t> picked;
  Random random(1);
  double until_next = 0;
  for (std::ptrdiff_t n = 0; n < evidence.lattice.count; ++n) {
    if (evidence.coverage[n] != measured_voxel) continue;
    until_next -= 1;
    if (until_next > 0) continue;
    picked.push_back(n);
    until_next += random.uniform(1, 2 * mean_step - 1);
  }
  return picked;
}

struct RelaxedRow {
  const Node* pulls;
  std::array<const std::uint16_t*, 3> links;
  float* u;
  std::ptrdiff_t row, plane;
  int count;
  std::array<float, 3> scales;
  float over_relaxation;
};

/// The links to other rows are summed first, for the whole row at once. Then even and odd nodes take turns.
CAVUM_WIDE_VECTORS void relax_row(const RelaxedRow& given, float* buffer) {
  const RelaxedRow r = given;
  float *base = buffer, *left = base + r.count, *right = left + r.count, *moved = right + r.count;
  const float* u = r.u;
#pragma omp simd
  for (int i = 0; i < r.count; ++i) {
    const auto link = [&](std::size_t axis, std::ptrdiff_t back) {
      return static_cast<float>(r.links[axis][i - back]) * r.scales[axis];
    };
    const float west = link(0, 1), east = link(0, 0), north = link(1, r.row), south = link(1, 0),
                front = link(2, r.plane), back = link(2, 0);
    const float weight = r.pulls[i].weight + 1e-30F;
    const float share = r.over_relaxation / (weight + west + east + north + south + front + back);
    base[i] = (1 - r.over_relaxation) * u[i] +
              share * (weight * r.pulls[i].value + north * u[i - r.row] + south * u[i + r.row] +
                       front * u[i - r.plane] + back * u[i + r.plane]);
    left[i] = share * west;
    right[i] = share * east;
  }
  moved[0] = moved[r.count + 1] = 0;
#pragma omp simd
  for (int i = 0; i < r.count; ++i) moved[i + 1] = base[i] + left[i] * u[i - 1] + right[i] * u[i + 1];
#pragma omp simd
  for (int i = 0; i < r.count; ++i) {
    const auto odd = static_cast<float>(i & 1);
    r.u[i] = odd * (base[i] + left[i] * moved[i] + right[i] * moved[i + 2]) + (1 - odd) * moved[i + 1];
  }
}

}  // namespace

float typical_weight(const Evidence& evidence) {
  Weighted weights;
  for (const std::ptrdiff_t n : some_measured(evidence)) weights.emplace_back(evidence.nodes[n].weight, 1);
  return weighted_quantile(weights, 0.6);
}

double noise_of(const Evidence& evidence, std::span<const float> values, double by_brightness) {
  const std::vector<std::ptrdiff_t> picked = some_measured(evidence);
  const float least_weight = typical_weight(evidence) / 3;
  float darkest = HUGE_VALF;
  for (const std::ptrdiff_t n : picked) darkest = std::min(darkest, values[n]);
  Weighted bends;
  for (const std::ptrdiff_t n : picked) {
    for (const std::ptrdiff_t step : evidence.lattice.steps()) {
      // Nodes two apart share no pixel.
      const std::ptrdiff_t a = n - 2 * step, b = n + 2 * step;
      const auto firm = [&](std::ptrdiff_t at) {
        return at >= 0 && at < evidence.lattice.count && evidence.coverage[at] == measured_voxel &&
               evidence.nodes[at].weight >= least_weight;
      };
      if (!firm(a) || !firm(n) || !firm(b)) continue;
      const double level = std::max(0.0F, std::min({values[a], values[n], values[b]}) - darkest);
      bends.emplace_back(std::abs(values[a] - 2 * values[n] + values[b]),
                         std::pow(level + 1e-9, by_brightness));
    }
  }
  // A third of normal errors lie within 0.4307 of their SD.
  return weighted_quantile(bends, 1.0 / 3) / 0.4307 / std::sqrt(6);
}

Links uniform_links(const Evidence& evidence, double stiffness) {
  Links links{{}, link_scales(evidence.lattice.grid)};
  for (std::size_t a = 0; a < 3; ++a) {
    links.scales[a] *= static_cast<float>(stiffness);
    links.shares[a].resize(evidence.lattice.count);
    evidence.lattice.for_each_node([step = evidence.lattice.steps()[a], coverage = evidence.coverage.data(),
                                    shares = links.shares[a].data()](std::ptrdiff_t n) {
      shares[n] = coverage[n] != unscanned && coverage[n + step] != unscanned ? UINT16_MAX : 0;
    });
  }
  return links;
}

std::array<float, 3> link_scales(const Grid& grid) {
  const auto scale = [&](double spacing_mm) {
    return static_cast<float>(square(grid.finest_mm() / spacing_mm));
  };
  const auto [x, y, z] = grid.spacing_mm();
  return {scale(x), scale(y), scale(z)};
}

void relax(const Lattice& lattice, std::span<const Node> pulls, const Links& links, std::span<float> u,
           float over_relaxation) {
  // Blocks of planes that do not touch run at once, and each keeps its planes in the cache.
  constexpr int block = 8;
  const Index3& size = lattice.grid.size;
  std::array<float, 3> scales = links.scales;
  for (float& scale : scales) scale /= Links::full;
  const int blocks = (size[2] + block - 1) / block;
  for (const int parity : {0, 1}) {
    parallel_for((blocks + 1 - parity) / 2, [&](std::size_t task) {
      std::vector<float> buffer(4 * size[0] + 2);
      const int first = (2 * static_cast<int>(task) + parity) * block;
      for (int z = first; z < std::min(first + block, size[2]); ++z) {
        for (int y = 0; y < size[1]; ++y) {
          const std::ptrdiff_t n = lattice.node(0, y, z);
          relax_row({&pulls[n],
                     {&links.shares[0][n], &links.shares[1][n], &links.shares[2][n]},
                     &u[n],
                     lattice.row,
                     lattice.plane,
                     size[0],
                     scales,
                     over_relaxation},
                    buffer.data());
        }
      }
    });
  }
}

}  // namespace cavum
