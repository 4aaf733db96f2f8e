#include "signed_distances.h"

#include "cavum/core/parallel.h"
#include "cavum/core/point_index.h"

namespace cavum {

std::vector<float> signed_distances(const Mesh& mesh, const Grid& grid, double reach_mm) {
  std::vector<Vec3> points, normals;
  for (const auto& [i, j, k] : mesh.triangles) {
    const Vec3 a = mesh.vertices[i], ab = mesh.vertices[j] - a, ac = mesh.vertices[k] - a;
    const int steps = 1 + static_cast<int>(std::max({norm(ab), norm(ac), distance(ab, ac)}) / 1.5);
    for (int s = 0; s < steps; ++s) {
      for (int t = 0; s + t < steps; ++t) {
        points.push_back(a + ab * ((s + 0.33) / steps) + ac * ((t + 0.33) / steps));
        normals.push_back(normalized(cross(ab, ac)));
      }
    }
  }
  const PointIndex index(points);
  std::vector<float> distances(grid.voxels());
  parallel_for(grid.size[2], [&](std::size_t plane) {
    const auto z = static_cast<int>(plane);
    const std::vector<Polygon> cuts = slice(mesh, {{0, 0, grid.position(0, 0, z).z + 1e-4}});
    for (int y = 0; y < grid.size[1]; ++y) {
      std::vector<double> crossings;
      for (const Polygon& cut : cuts)
        std::ranges::copy(crossings_at(cut, grid.position(0, y, z).y), std::back_inserter(crossings));
      for (int x = 0; x < grid.size[0]; ++x) {
        const Vec3 p = grid.position(x, y, z);
        const bool inside = std::ranges::count_if(crossings, [&](double at) { return at < p.x; }) % 2 == 1;
        const auto [nearest, apart] =
            inside ? index.nearest(p)
                   : index.nearest_within(p, reach_mm).value_or(PointIndex::Match{0, reach_mm});
        const double size = apart < 2.5 ? std::abs(dot(p - points[nearest], normals[nearest])) : apart;
        distances[grid.index(x, y, z)] = static_cast<float>(inside ? -size : size);
      }
    }
  });
  return distances;
}

}  // namespace cavum
