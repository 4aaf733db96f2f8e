#pragma once

#include "cavum/core/parallel.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// A grid's nodes with one layer of padding all round, so that loops over neighbours need no tests.
struct Lattice {
  explicit Lattice(const Grid& inner)
      : grid(inner),
        row(inner.size[0] + 2),
        plane(row * (inner.size[1] + 2)),
        count(plane * (inner.size[2] + 2)) {}

  std::ptrdiff_t node(int x, int y, int z) const { return x + 1 + row * (y + 1) + plane * (z + 1); }
  std::array<std::ptrdiff_t, 3> steps() const { return {1, row, plane}; }

  /// Calls `body(first node, y, z)` for each row of the grid. Planes run in parallel.
  template <class Body>
  void for_each_row(const Body& body) const {
    parallel_for(grid.size[2], [&](std::size_t plane_number) {
      const auto z = static_cast<int>(plane_number);
      for (int y = 0; y < grid.size[1]; ++y) body(node(0, y, z), y, z);
    });
  }

  /// The same, with `body(node)` for each node.
  template <class Body>
  void for_each_node(const Body& body) const {
    for_each_row([&](std::ptrdiff_t first, int /*y*/, int /*z*/) {
      for (std::ptrdiff_t n = first; n < first + grid.size[0]; ++n) body(n);
    });
  }

  /// The sum of `term(node)`, in an order that no thread count changes.
  template <class Term>
  double sum(const Term& term) const {
    std::vector<double> sums(grid.size[2]);
    for_each_row([&](std::ptrdiff_t first, int /*y*/, int z) {
      double of_row = 0;
      for (std::ptrdiff_t n = first; n < first + grid.size[0]; ++n) of_row += term(n);
      sums[z] += of_row;
    });
    return mean(sums) * real(sums.size());
  }

  Grid grid;
  std::ptrdiff_t row, plane, count;
};

/// A weighted sum with its weight while pixels are pasted; then their mean, with that weight.
struct Node {
  float value = 0, weight = 0;
};

/// What the pixels say about each node.
struct Evidence {
  Lattice lattice;
  std::vector<Node> nodes;
  std::vector<std::uint8_t> coverage;  ///< The padding is unscanned.
};

/// Turns sums into means.
Evidence evidence_from(const Lattice& lattice, std::vector<Node> sums);

/// Gives each unscanned node the value along the shortest straight line through it, of 13 directions and at
/// most `max_gap_mm`, that has measured nodes at both ends. So nothing is added beyond the outermost frames.
void fill_gaps(Evidence& evidence, double max_gap_mm);

/// The same, but a node that pixels only grazed, with less than `firm_weight`, also counts as a gap where a
/// line bridges it. Such a node would else copy the nearest frame, and so would the lines that end at it.
void fill_gaps_between_firm(Evidence& evidence, double max_gap_mm, float firm_weight);

std::vector<float> node_values(const Evidence& evidence);

/// Without the padding. `value(node)` is asked for each scanned node; the others are 0.
template <class Value>
VoxelVolume volume_of(const Evidence& evidence, PixelType type, const Value& value) {
  const Grid& grid = evidence.lattice.grid;
  VoxelVolume volume{{grid, type}};
  volume.bytes.resize(volume.format.bytes());
  volume.coverage.resize(grid.voxels());
  evidence.lattice.for_each_row([&](std::ptrdiff_t first, int y, int z) {
    thread_local std::vector<float> line;
    line.resize(grid.size[0]);
    const std::uint8_t* coverage = &evidence.coverage[first];
    for (int x = 0; x < grid.size[0]; ++x) line[x] = coverage[x] == unscanned ? 0 : value(first + x);
    store_samples(line, type, &volume.bytes[grid.index(0, y, z) * bytes_per_sample(type)]);
    std::copy_n(coverage, line.size(), &volume.coverage[grid.index(0, y, z)]);
  });
  return volume;
}

}  // namespace cavum
