#pragma once

#include <cstdint>

#include "cavum/core/isosurface.h"

// Closed meshes for phantoms. A phantom's true volume is the volume of its mesh.
namespace cavum {

/// A J-shaped stomach in LPS, near the origin. A full one is wide in the fundus, an empty one is a narrow
/// tube.
Mesh stomach_shape(double volume_ml);

enum class ShapeKind {
  stomach,   ///< A bent, tapering tube with lumps and a narrow end.
  sac,       ///< A pear, like a gallbladder or a bladder.
  grooved,   ///< A deep lengthwise groove makes its cross-sections C-shaped.
  branched,  ///< A Y.
  ring,      ///< It has a hole right through.
};

struct Shape {
  Mesh mesh;
  std::vector<Vec3> axis;  ///< A line along the middle, from one end to the other.
};

/// A shape of its own for every seed, in a random pose.
Shape random_shape(ShapeKind kind, double volume_ml, std::uint64_t seed);

Mesh ellipsoid(Vec3 radii_mm);

}  // namespace cavum
