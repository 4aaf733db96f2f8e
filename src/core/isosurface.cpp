#include "cavum/core/isosurface.h"

#include <vtkMarchingCubesTriangleCases.h>

#include <algorithm>
#include <limits>
#include <unordered_map>
#include <utility>

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

using Index = std::array<int, 3>;

// The corners and edges of a cell as VTK's case table numbers them.
constexpr std::array<Index, 8> corner_offsets{
    {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
constexpr std::array<std::array<std::size_t, 2>, 12> edge_corners{
    {{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6}, {7, 6}, {4, 7}, {0, 4}, {1, 5}, {3, 7}, {2, 6}}};

Index operator+(Index a, Index b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }

class Marcher {
 public:
  Marcher(const ScalarField& field, const Box& limits, Vec3 cell) : field_(field), cell_(cell) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      cells_[axis] = static_cast<int>(std::ceil(limits.size()[axis] / cell[axis]));
      low_[axis] = limits.centre()[axis] - cells_[axis] * cell[axis] / 2;
    }
    values_.assign(node(cells_) + 1, std::numeric_limits<float>::quiet_NaN());
    queued_.assign(values_.size(), false);
  }

  Mesh march(std::span<const Vec3> seeds) {
    for (const Vec3& seed : seeds) {
      Index index{};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        index[axis] = static_cast<int>(std::floor((seed[axis] - low_[axis]) / cell_[axis]));
      }
      enqueue(index);
      // The surface may pass through a corner of the seed's cell without entering it.
      enqueue(index + Index{-1, -1, -1});
    }
    while (!front_.empty()) {
      const std::vector<Index> cells = std::exchange(front_, {});
      evaluate_corners(cells);
      for (const Index& cell : cells) triangulate(cell);
    }
    return std::move(mesh_);
  }

 private:
  std::size_t node(Index i) const {
    return i[0] + (cells_[0] + std::size_t{1}) * (i[1] + (cells_[1] + std::size_t{1}) * i[2]);
  }
  Vec3 position(Index i) const { return low_ + Vec3{i[0] * cell_.x, i[1] * cell_.y, i[2] * cell_.z}; }

  void enqueue(Index cell) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (cell[axis] < 0 || cell[axis] >= cells_[axis]) return;
    }
    if (queued_[node(cell)]) return;
    queued_[node(cell)] = true;
    front_.push_back(cell);
  }

  void evaluate_corners(const std::vector<Index>& cells) {
    std::vector<Index> missing;
    for (const Index& cell : cells) {
      for (const Index& offset : corner_offsets) {
        const Index corner = cell + offset;
        float& value = values_[node(corner)];
        if (!std::isnan(value)) continue;
        value = std::numeric_limits<float>::max();  // What the border keeps, which closes the surface there.
        const auto inner = [&](std::size_t axis) { return corner[axis] > 0 && corner[axis] < cells_[axis]; };
        if (inner(0) && inner(1) && inner(2)) missing.push_back(corner);
      }
    }
    parallel_for(missing.size(), [&](std::size_t i) {
      values_[node(missing[i])] = static_cast<float>(field_(position(missing[i])));
    });
  }

  std::uint32_t vertex_on(Index cell, int edge) {
    const auto [first, second] = edge_corners[static_cast<std::size_t>(edge)];
    const Index a = cell + corner_offsets[first], b = cell + corner_offsets[second];
    const std::size_t axis = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
    const auto [entry, added] =
        vertex_of_edge_.try_emplace(node(a) * 3 + axis, static_cast<std::uint32_t>(mesh_.vertices.size()));
    if (added) {
      const double from = values_[node(a)], to = values_[node(b)];
      // Vertices stay off the nodes, so that none coincide in an exported file.
      mesh_.vertices.push_back(lerp(position(a), position(b), std::clamp(from / (from - to), 0.01, 0.99)));
    }
    return entry->second;
  }

  void triangulate(Index cell) {
    std::array<std::array<int, 2>, 3> outside_on_face{};
    int pattern = 0;
    for (std::size_t c = 0; c < 8; ++c) {
      if (values_[node(cell + corner_offsets[c])] < 0) continue;
      pattern |= 1 << c;
      for (std::size_t axis = 0; axis < 3; ++axis) ++outside_on_face[axis][corner_offsets[c][axis]];
    }
    for (const auto* edge = vtkMarchingCubesTriangleCases::GetCases()[pattern].edges; edge[0] >= 0;
         edge += 3) {
      mesh_.triangles.push_back(
          {vertex_on(cell, edge[0]), vertex_on(cell, edge[2]), vertex_on(cell, edge[1])});
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      for (const int side : {0, 1}) {
        if (outside_on_face[axis][side] % 4 == 0) continue;
        Index neighbour = cell;
        neighbour[axis] += 2 * side - 1;
        enqueue(neighbour);
      }
    }
  }

  const ScalarField& field_;
  Vec3 cell_, low_;
  Index cells_{};
  std::vector<float> values_;
  std::vector<bool> queued_;
  std::vector<Index> front_;
  std::unordered_map<std::size_t, std::uint32_t> vertex_of_edge_;
  Mesh mesh_;
};

}  // namespace

Mesh isosurface(const ScalarField& field, std::span<const Vec3> seeds, const Box& limits, Vec3 cell) {
  return Marcher(field, limits, cell).march(seeds);
}

}  // namespace cavum
