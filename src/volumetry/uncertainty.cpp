#include "uncertainty.h"

#include <algorithm>

#include "cavum/core/parallel.h"
#include "cavum/core/point_index.h"

namespace cavum {
namespace {

/// The part of the tracing error that a whole outline shares. The rest averages out round it.
constexpr double shared_tracing = 0.43;

/// The least by which an assisted outline lies to one side of the wall, as on simulated images. A finder's
/// own measure of its error replaces it. No number of outlines averages either out.
constexpr double assisted_offset_mm = 0.2;

/// At a distance d from any outline the wall is off by about this times d² over the organ's radius.
/// It is set so that intervals cover simulated shapes; docs/validation.md has the check.
constexpr double unseen_bend = 0.16;

}  // namespace

Support find_support(const Mesh& mesh, std::span<const Section> sections) {
  const std::vector<WallPoint> walls = sample_walls(sections, 3000);
  const PointIndex index(positions(walls));
  Support support{std::vector<std::size_t>(mesh.vertices.size()), std::vector<double>(mesh.vertices.size())};
  parallel_for(mesh.vertices.size(), [&](std::size_t v) {
    const auto [nearest, distance_mm] = index.nearest(mesh.vertices[v]);
    support.section[v] = walls[nearest].section;
    support.distance_mm[v] = distance_mm;
  });
  return support;
}

double volume_variance_ml2(const Mesh& mesh, std::span<const Section> sections, const Support& support,
                           double pose_error_mm, double tracing_error_mm) {
  const std::vector<Vec3> areas = vertex_areas(mesh);
  std::vector<Vec3> facing_mm2(sections.size());
  std::vector<double> rim_mm2(sections.size()), unseen_mm4(sections.size());
  double total_mm2 = 0;
  for (std::size_t v = 0; v < areas.size(); ++v) {
    const std::size_t s = support.section[v];
    facing_mm2[sections[s].plane_group] += areas[v];
    rim_mm2[s] += norm(cross(areas[v], sections[s].plane.normal));
    unseen_mm4[s] += norm(areas[v]) * square(support.distance_mm[v]);
    total_mm2 += norm(areas[v]);
  }
  const double radius_mm = 3 * volume_ml(mesh) * mm3_per_ml / total_mm2;
  double variance = 0, assisted_mm3 = 0;
  for (std::size_t s = 0; s < sections.size(); ++s) {
    if (const Outline& outline = *sections[s].outline; outline.assisted)
      assisted_mm3 += rim_mm2[s] * std::max(assisted_offset_mm, outline.edge_error_mm);
    variance += squared_norm(facing_mm2[s]) * square(pose_error_mm) / 3;
    variance += square(rim_mm2[s] * tracing_error_mm * shared_tracing);
    variance += square(unseen_bend * unseen_mm4[s] / radius_mm);
  }
  return (variance + square(assisted_mm3)) / square(mm3_per_ml);
}

}  // namespace cavum
