#include "cavum/core/mesh.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace cavum {
namespace {

using Edge = std::pair<std::uint32_t, std::uint32_t>;

std::array<Vec3, 3> corners(const Mesh& mesh, const Mesh::Triangle& t) {
  return {mesh.vertices[t[0]], mesh.vertices[t[1]], mesh.vertices[t[2]]};
}

double cone_ml(Vec3 apex, Vec3 a, Vec3 b, Vec3 c) {
  return dot(a - apex, cross(b - apex, c - apex)) / 6 / mm3_per_ml;
}

}  // namespace

double volume_ml(const Mesh& mesh) {
  double sum = 0;
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = corners(mesh, triangle);
    sum += cone_ml(mesh.vertices[0], a, b, c);
  }
  return sum;
}

double volume_above_ml(const Mesh& mesh, const Plane& plane) {
  // With the apex on the plane, the cut face adds nothing and need not be built.
  double sum = 0;
  std::vector<Vec3> kept;
  for (const auto& triangle : mesh.triangles) {
    const auto p = corners(mesh, triangle);
    kept.clear();
    for (std::size_t i = 0; i < 3; ++i) {
      const double here = plane.height(p[i]), next = plane.height(p[(i + 1) % 3]);
      if (here > 0) kept.push_back(p[i]);
      if ((here > 0) != (next > 0)) kept.push_back(lerp(p[i], p[(i + 1) % 3], here / (here - next)));
    }
    for (std::size_t i = 2; i < kept.size(); ++i) sum += cone_ml(plane.origin, kept[0], kept[i - 1], kept[i]);
  }
  return sum;
}

bool is_closed(const Mesh& mesh) {
  std::vector<Edge> forward, backward;
  for (const auto& t : mesh.triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      forward.emplace_back(t[i], t[(i + 1) % 3]);
      backward.emplace_back(t[(i + 1) % 3], t[i]);
    }
  }
  std::ranges::sort(forward);
  std::ranges::sort(backward);
  return !forward.empty() && forward == backward;
}

std::vector<Vec3> vertex_areas(const Mesh& mesh) {
  std::vector<Vec3> areas(mesh.vertices.size());
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = corners(mesh, triangle);
    for (const std::uint32_t v : triangle) areas[v] += cross(b - a, c - a) / 6;
  }
  return areas;
}

Mesh welded(const Mesh& mesh) {
  Mesh result;
  std::map<std::array<double, 3>, std::uint32_t> known;
  const auto index_of = [&](Vec3 p) {
    const auto [entry, added] = known.try_emplace({p.x, p.y, p.z}, static_cast<std::uint32_t>(known.size()));
    if (added) result.vertices.push_back(p);
    return entry->second;
  };
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = corners(mesh, triangle);
    if (a != b && b != c && c != a) result.triangles.push_back({index_of(a), index_of(b), index_of(c)});
  }
  return result;
}

Mesh transformed(Mesh mesh, const Transform& transform) {
  for (Vec3& vertex : mesh.vertices) vertex = transform(vertex);
  if (determinant(transform) < 0) turn_inside_out(mesh);
  return mesh;
}

void turn_inside_out(Mesh& mesh) {
  for (auto& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
}

void append(Mesh& mesh, const Mesh& other) {
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), other.vertices.begin(), other.vertices.end());
  for (const auto& t : other.triangles) mesh.triangles.push_back({t[0] + first, t[1] + first, t[2] + first});
}

std::vector<Mesh> connected_parts(const Mesh& mesh) {
  std::vector<std::uint32_t> parent(mesh.vertices.size());
  std::iota(parent.begin(), parent.end(), 0U);
  const auto root = [&](std::uint32_t v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  for (const auto& t : mesh.triangles) {
    for (const std::uint32_t v : {t[1], t[2]}) parent[root(v)] = root(t[0]);
  }
  std::map<std::uint32_t, Mesh> parts;
  std::vector<std::uint32_t> index(mesh.vertices.size());
  for (std::uint32_t v = 0; v < mesh.vertices.size(); ++v) {
    auto& vertices = parts[root(v)].vertices;
    index[v] = static_cast<std::uint32_t>(vertices.size());
    vertices.push_back(mesh.vertices[v]);
  }
  for (const auto& t : mesh.triangles)
    parts[root(t[0])].triangles.push_back({index[t[0]], index[t[1]], index[t[2]]});
  std::vector<Mesh> result;
  for (auto& [key, part] : parts) {
    if (!part.triangles.empty()) result.push_back(std::move(part));
  }
  return result;
}

std::vector<Polygon> slice(const Mesh& mesh, const Plane& plane) {
  std::vector<double> height(mesh.vertices.size());
  std::ranges::transform(mesh.vertices, height.begin(), [&](Vec3 p) { return plane.height(p); });

  // A cut edge is named by its vertex above the plane, then the one below. Each triangle leads from one to
  // another.
  std::map<Edge, Edge> next;
  for (const auto& t : mesh.triangles) {
    std::optional<Edge> down, up;
    for (std::size_t i = 0; i < 3; ++i) {
      const std::uint32_t a = t[i], b = t[(i + 1) % 3];
      if (height[a] > 0 && height[b] <= 0) down = Edge{a, b};
      if (height[a] <= 0 && height[b] > 0) up = Edge{b, a};
    }
    if (down && up) next[*down] = *up;
  }

  std::vector<Polygon> loops;
  while (!next.empty()) {
    Polygon loop;
    for (auto link = next.begin(); link != next.end();) {
      const auto [above, below] = link->first;
      const double t = height[above] / (height[above] - height[below]);
      loop.push_back(plane.project(lerp(mesh.vertices[above], mesh.vertices[below], t)));
      const Edge following = link->second;
      next.erase(link);
      link = next.find(following);
    }
    if (loop.size() >= 3 && signed_area(loop) != 0) loops.push_back(std::move(loop));
  }
  return loops;
}

}  // namespace cavum
