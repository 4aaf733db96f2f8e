#pragma once

#include "cavum/core/finding.h"
#include "cavum/unfolding/shell.h"
#include "net.h"

namespace cavum {

/// The hexahedral shell: copies of the net along its normals, from within the lumen to beyond the wall.
struct Layers {
  std::vector<Hexahedron> cells;
  std::vector<Vec3> original, flat;  ///< Layer after layer.
  std::size_t first_of_net = 0;      ///< Where the layer begins that is the net itself.
};

/// It is thinner where the normals would cross.
Layers layers_round(const CutNet& net, std::span<const Vec2> flat, double interval_mm);

/// The paper's iteration on edge and diagonal springs. The cut's nodes are led along `opening`, and the net's
/// others are drawn to the plane at the end. It replaces the flat nodes, and the opening.
void stretch_by_springs(const CutNet& net, const Transform& space_from_flat, Layers& layers,
                        std::vector<std::vector<Vec3>>& opening, Findings& findings,
                        const Progress& progress);

}  // namespace cavum
