#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/outline.h"

namespace cavum {

/// Wires of equal length, in order round the organ. Each has one point from every outline.
using Wireframe = std::vector<std::vector<Vec3>>;

/// One compartment, as in chapter 4 of Jong, "Organ Volume Estimation from Magnetic Sensor Based 3D
/// Ultrasound Data: Application in Gastric Emptying".
struct SortedWireframe {
  Compartment compartment = Compartment::whole;
  Wireframe before;  ///< Linked in the order of scanning.
  Wireframe after;   ///< With its links sorted, and the user's swaps made.
  std::vector<Vec3> central_wire;
  double volume_ml = 0;
};

/// Two triangles between each pair of links, and a fan at either end.
Mesh tile(const Wireframe& wireframe);

}  // namespace cavum
