#include "portrait.h"

#include <algorithm>

namespace cavum {
namespace {

/// Face on to the largest mesh. The tracker's axes say nothing of the body's, so the wide end goes up and
/// right, as a stomach's does from the front.
Transform view_of(const Mesh& largest) {
  const Transform frame = principal_frame(largest.vertices);
  const Transform face_on{-frame.x, -frame.y, frame.z, {}};
  return rotation({0, 0, radians(-40)}) * inverse(face_on);
}

QImage render(const Mesh& mesh, int size) {
  QImage image(size, size, QImage::Format_RGB32);
  image.fill(Qt::white);
  std::vector<double> depths(static_cast<std::size_t>(size) * size, HUGE_VAL);
  const std::vector<Vec3> areas = vertex_areas(mesh);
  for (const auto& corners : mesh.triangles) {
    std::array<Vec2, 3> p;
    std::ranges::transform(corners, p.begin(),
                           [&](std::uint32_t v) { return Vec2{mesh.vertices[v].x, mesh.vertices[v].y}; });
    const double twice_area = cross(p[1] - p[0], p[2] - p[0]);
    const auto [low, high] = extent(p);
    for (int y = std::max(0, static_cast<int>(low.y)); y <= std::min(size - 1.0, high.y) && twice_area != 0;
         ++y) {
      for (int x = std::max(0, static_cast<int>(low.x)); x <= std::min(size - 1.0, high.x); ++x) {
        double depth = 0, least = 1;
        Vec3 normal;
        for (std::size_t i = 0; i < 3; ++i) {
          const Vec2 at{real(x), real(y)};
          const double weight = cross(p[(i + 1) % 3] - at, p[(i + 2) % 3] - at) / twice_area;
          least = std::min(least, weight);
          depth += weight * mesh.vertices[corners[i]].z;
          normal += normalized(areas[corners[i]]) * weight;
        }
        double& nearest = depths[static_cast<std::size_t>(y) * size + x];
        if (least < -1e-9 || depth >= nearest) continue;
        nearest = depth;
        const double lit = std::max(0.0, dot(normalized(normal), normalized(Vec3{-0.4, -0.5, -1})));
        const Vec3 colour = Vec3{86, 160, 214} * (0.35 + 0.7 * lit) + Vec3{70, 50, 25} * std::pow(lit, 24);
        image.setPixel(
            x, y, qRgb(static_cast<int>(colour.x), static_cast<int>(colour.y), static_cast<int>(colour.z)));
      }
    }
  }
  return image;
}

}  // namespace

std::vector<QImage> portraits(std::span<const Mesh* const> meshes, int size_px) {
  if (meshes.empty()) return {};
  const Transform view_from_space =
      view_of(*std::ranges::max(meshes, {}, [](const Mesh* mesh) { return volume_ml(*mesh); }));
  double span_mm = 0;
  for (const Mesh* mesh : meshes) {
    const Vec3 size = bounds(mesh->vertices, view_from_space).size();
    span_mm = std::max({span_mm, size.x, size.y});
  }
  const int fine = size_px * 2;  // shrunk afterwards, which smooths the edges
  std::vector<QImage> images;
  for (const Mesh* mesh : meshes) {
    const Transform pixel_from_space =
        translation({fine / 2.0, fine / 2.0, 0}) * scaling(Vec3{1, 1, 1} * (0.96 * fine / span_mm)) *
        translation(-bounds(mesh->vertices, view_from_space).centre()) * view_from_space;
    images.push_back(render(transformed(*mesh, pixel_from_space), fine)
                         .scaled(size_px, size_px, Qt::KeepAspectRatio, Qt::SmoothTransformation));
  }
  return images;
}

}  // namespace cavum
