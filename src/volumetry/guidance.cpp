#include "cavum/volumetry/guidance.h"

#include "cavum/core/parallel.h"

namespace cavum {

std::vector<double> helpfulness(const VolumeResult& result, const Sweep& sweep) {
  struct Doubt {
    Vec3 position;
    double area_mm2, distance_mm;
  };
  constexpr std::size_t stride = 3;
  const std::vector<Vec3> areas = vertex_areas(result.mesh);
  std::vector<Doubt> doubts;
  for (std::size_t v = 0; v < areas.size(); v += stride) {
    doubts.push_back({result.mesh.vertices[v], norm(areas[v]) * stride, result.distance_mm[v]});
  }
  for (const OpenEnd& end : result.open_ends) {
    const double size_mm = std::cbrt(end.missing_ml * mm3_per_ml);
    doubts.push_back({end.beyond_mm, 6 * square(size_mm), size_mm / 2});
  }
  double total = 0;
  for (const Doubt& doubt : doubts) total += doubt.area_mm2 * square(doubt.distance_mm);

  std::vector<double> shares(sweep.frames.size());
  parallel_for(shares.size(), [&](std::size_t frame) {
    const auto reference_from_image = sweep.reference_from_image(frame);
    if (!reference_from_image || !sweep.frames[frame].has_image) return;
    const Plane plane = image_plane(*reference_from_image);
    const Transform image_from_reference = inverse(*reference_from_image);
    for (const Doubt& doubt : doubts) {
      const double gain = square(doubt.distance_mm) - square(plane.height(doubt.position));
      if (gain <= 0) continue;
      const Vec3 pixel = image_from_reference(plane(plane.project(doubt.position)));
      if (sweep.shows({pixel.x, pixel.y})) shares[frame] += doubt.area_mm2 * gain / total;
    }
  });
  return shares;
}

}  // namespace cavum
