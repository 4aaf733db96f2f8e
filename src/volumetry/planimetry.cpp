#include "planimetry.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

std::size_t nearest_section(std::span<const Section> sections, Vec3 point) {
  const auto height = [&](const Section& s) { return std::abs(s.plane.height(point)); };
  // The nearest plane is a good first guess, which spares most of the exact distances.
  auto best = static_cast<std::size_t>(std::ranges::min_element(sections, {}, height) - sections.begin());
  double least =
      sections[best].hole ? std::numeric_limits<double>::infinity() : sections[best].distance_to(point);
  for (std::size_t s = 0; s < sections.size(); ++s) {
    if (sections[s].hole || height(sections[s]) >= least) continue;
    if (const double d = sections[s].distance_to(point); d < least) {
      least = d;
      best = s;
    }
  }
  return best;
}

/// Where another outline crosses a plane steeply, the plane may cut parts that nobody meant to trace on it.
bool is_crossed(const Section& section, std::span<const Section> sections) {
  return std::ranges::any_of(sections, [&](const Section& other) {
    if (std::abs(dot(other.plane.normal, section.plane.normal)) > std::cos(radians(15))) return false;
    const auto above =
        std::ranges::count_if(other.rough, [&](Vec2 p) { return section.plane.height(other.plane(p)) > 0; });
    return above > 0 && above < std::ssize(other.rough);
  });
}

/// The traced area of a plane and the mesh's area there, leaving out islands that touch no outline.
std::pair<double, double> areas_on_plane(const Mesh& mesh, std::span<const Section* const> group) {
  const Plane& plane = group[0]->plane;
  std::vector<Polygon> traced;
  double traced_mm2 = 0;
  for (const Section* section : group) {
    Polygon wall(section->rough.size());
    std::ranges::transform(section->rough, wall.begin(),
                           [&](Vec2 p) { return plane.project(section->plane(p)); });
    const bool repeat =
        std::ranges::any_of(traced, [&](const Polygon& other) { return dice_overlap(wall, other) > 0.02; });
    if (repeat && !section->hole) return {0, 0};  // Overlapping outlines have no one area.
    traced_mm2 += section->hole ? -section->area_mm2 : section->area_mm2;
    if (!section->hole) traced.push_back(std::move(wall));
  }
  double cut_mm2 = 0;
  for (const Polygon& loop : slice(mesh, plane)) {
    const auto touches = [&](const Polygon& wall) {
      return contains(wall, loop[0]) || dice_overlap(loop, wall) > 0;
    };
    if (std::ranges::any_of(traced, touches)) cut_mm2 += signed_area(loop);
  }
  return {traced_mm2, cut_mm2};
}

}  // namespace

std::vector<double> volume_shares_ml(const Mesh& mesh, std::span<const Section> sections) {
  // The lattice is turned off the organ's axes, which a stack of planes often shares.
  const Transform frame = principal_frame(mesh.vertices) * rotation({0.5, 0.4, 0.3});
  const Box box = bounds(mesh.vertices, inverse(frame));
  const double total_ml = volume_ml(mesh);
  const double step = std::max(std::cbrt(std::abs(total_ml) * mm3_per_ml / 4000), norm(box.size()) / 150);
  std::vector<std::vector<std::size_t>> owners(static_cast<std::size_t>(box.size().z / step) + 1);
  parallel_for(owners.size(), [&](std::size_t layer) {
    const Plane plane{frame(Vec3{0, 0, box.low.z + (real(layer) + 0.5) * step}), frame.x, frame.y, frame.z};
    const std::vector<Polygon> loops = slice(mesh, plane);
    for (const Polygon& loop : loops) {
      if (signed_area(loop) < 0) continue;
      for (const Vec2& p : interior_points(loop, step)) {
        const auto around = std::ranges::count_if(
            loops, [&](const Polygon& other) { return &other != &loop && contains(other, p); });
        if (around % 2 == 0) owners[layer].push_back(nearest_section(sections, plane(p)));
      }
    }
  });
  std::vector<double> shares(sections.size());
  for (const auto& layer : owners) {
    for (const std::size_t s : layer) shares[s] += 1;
  }
  const double count = std::max(1.0, std::accumulate(shares.begin(), shares.end(), 0.0));
  for (double& share : shares) share *= total_ml / count;
  return shares;
}

double match_planimetry(Mesh& mesh, std::span<const Section> sections, std::span<const double> shares_ml) {
  std::vector<double> shortfalls(sections.size());
  parallel_for(sections.size(), [&](std::size_t plane_group) {
    std::vector<const Section*> group;
    double share_ml = 0;
    for (std::size_t s = 0; s < sections.size(); ++s) {
      if (sections[s].plane_group != plane_group) continue;
      group.push_back(&sections[s]);
      share_ml += shares_ml[s];
    }
    if (share_ml == 0 || is_crossed(*group[0], sections)) return;
    const auto [traced, cut] = areas_on_plane(mesh, group);
    if (traced > 0) shortfalls[plane_group] = share_ml * (traced - cut) / std::max(cut, traced / 2);
  });
  const double shortfall_ml = std::accumulate(shortfalls.begin(), shortfalls.end(), 0.0);
  const std::vector<Vec3> areas = vertex_areas(mesh);
  double area_mm2 = 0;
  for (const Vec3& area : areas) area_mm2 += norm(area);
  for (std::size_t v = 0; v < areas.size(); ++v) {
    mesh.vertices[v] += normalized(areas[v]) * (shortfall_ml * mm3_per_ml / area_mm2);
  }
  return shortfall_ml;
}

}  // namespace cavum
