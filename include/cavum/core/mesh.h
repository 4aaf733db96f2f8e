#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "cavum/core/plane.h"
#include "cavum/core/polygon.h"

namespace cavum {

inline constexpr double mm3_per_ml = 1000;

/// Triangles wound anticlockwise as seen from outside, in mm.
struct Mesh {
  using Triangle = std::array<std::uint32_t, 3>;
  std::vector<Vec3> vertices;
  std::vector<Triangle> triangles;
};

/// By Gauss's theorem; negative if the mesh is inside out. Precondition: is_closed().
double volume_ml(const Mesh& mesh);

/// The part of the volume on the side that the plane's normal points to.
double volume_above_ml(const Mesh& mesh, const Plane& plane);

/// True if every edge is walked once in each direction.
bool is_closed(const Mesh& mesh);

/// Each vertex's share of the surface, as an outward vector of that many mm².
std::vector<Vec3> vertex_areas(const Mesh& mesh);

/// The same surface with equal vertices merged and collapsed triangles dropped.
Mesh welded(const Mesh& mesh);

Mesh transformed(Mesh mesh, const Transform& transform);
void turn_inside_out(Mesh& mesh);
void append(Mesh& mesh, const Mesh& other);
std::vector<Mesh> connected_parts(const Mesh& mesh);

/// The closed lines in which the plane cuts the mesh, in the plane's axes. Holes have negative area.
std::vector<Polygon> slice(const Mesh& mesh, const Plane& plane);

}  // namespace cavum
