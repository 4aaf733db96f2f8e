#pragma once

#include "cavum/core/unfold_setup.h"
#include "cavum/unfolding/region.h"

// The wall as a net of quadrilaterals, from closed to flat.
namespace cavum {

using Node = std::uint32_t;
using Quad =
    std::array<Node, 4>;  ///< Anticlockwise from outside. Corners 0 and 2 have one colour throughout.

struct Net {
  std::vector<Vec3> points, normals;
  std::vector<Quad> quads;

  /// Calls `visit(corner, next, previous)` four times for each quad.
  template <class Visit>
  void for_corners(const Visit& visit) const {
    for (const Quad& quad : quads) {
      for (std::size_t i = 0; i < 4; ++i) visit(quad[i], quad[(i + 1) % 4], quad[(i + 3) % 4]);
    }
  }
};

/// Samples the region at every `interval_mm`, and draws the faces of those cubes onto its smoothed surface.
/// The net is always a sphere: a tunnel is closed off, and only the largest part is taken.
Net net_round(const Region& region, double interval_mm);

struct CutNet : Net {
  std::vector<Node> rim;                         ///< Once round, with the sheet on the left.
  Node first_end = 0, last_end = 0, anchor = 0;  ///< Of the main cut, and where the plane touches.
  std::size_t relief_cuts = 0;
};

/// Nodes on a cut are doubled.
CutNet cut_open(const Net& net, const UnfoldSetup& setup);

/// The layout of least strain in which no quad turns over and no part covers another. The cut's first end is
/// up.
std::vector<Vec2> laid_flat(const CutNet& net, const Progress& progress);

/// The net's points in `steps` + 1 shapes, from the body to the plane. The last is `space_from_flat` of the
/// layout.
std::vector<std::vector<Vec3>> opening_of(const CutNet& net, std::span<const Vec2> flat, int steps,
                                          Transform& space_from_flat);

}  // namespace cavum
