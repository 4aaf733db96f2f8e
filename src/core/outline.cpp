#include "cavum/core/outline.h"

namespace cavum {

double enclosed_area_mm2(const Outline& outline) {
  const std::vector<Vec3>& points = outline.points_mm;
  Vec3 twice_area;
  for (std::size_t i = 1; i + 1 < points.size(); ++i)
    twice_area += cross(points[i] - points[0], points[i + 1] - points[0]);
  return norm(twice_area) / 2;
}

}  // namespace cavum
