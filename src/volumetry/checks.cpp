#include "checks.h"

#include <algorithm>

namespace cavum {
namespace {

/// Where the wall of `section` passes through `plane`.
std::vector<Vec3> piercings(const Section& section, const Plane& plane) {
  std::vector<Vec3> points;
  Vec3 a = section.plane(section.rough.back());
  for (const Vec2& next : section.rough) {
    const Vec3 b = section.plane(next);
    const double from = plane.height(a), to = plane.height(b);
    if ((from > 0) != (to > 0)) points.push_back(lerp(a, b, from / (from - to)));
    a = b;
  }
  return points;
}

/// The mean distance between the two walls on the line that their planes share, if both cover part of it.
std::optional<double> distance_at_crossing(const Section& a, const Section& b) {
  if (a.plane_group == b.plane_group) return std::nullopt;
  const std::vector<Vec3> of_a = piercings(a, b.plane);
  if (of_a.empty()) return std::nullopt;
  const std::vector<Vec3> of_b = piercings(b, a.plane);
  if (of_b.empty()) return std::nullopt;
  const auto middle_lies_in = [](std::span<const Vec3> ends, const Section& other) {
    return other.distance_to(lerp(ends.front(), ends.back(), 0.5)) < 1e-3;
  };
  if (!middle_lies_in(of_a, b) && !middle_lies_in(of_b, a)) return std::nullopt;
  const auto mean_distance = [](std::span<const Vec3> points, const Section& other) {
    double sum = 0;
    for (const Vec3& p : points) sum += nearest_on_boundary(other.rough, other.plane.project(p)).distance;
    return sum / real(points.size());
  };
  return (mean_distance(of_a, b) + mean_distance(of_b, a)) / 2;
}

/// The nearest section on that side whose plane is nearly parallel, if it is the only one on its plane.
const Section* parallel_neighbour(std::span<const Section> sections, const Section& self, double side) {
  const Section* nearest = nullptr;
  for (const Section& other : sections) {
    if (other.plane_group == self.plane_group || side * self.plane.height(other.plane.origin) <= 0 ||
        std::abs(dot(other.plane.normal, self.plane.normal)) < 0.9)
      continue;
    if (nearest == nullptr ||
        distance(other.plane.origin, self.plane.origin) < distance(nearest->plane.origin, self.plane.origin))
      nearest = &other;
  }
  return nearest != nullptr && std::ranges::count(sections, nearest->plane_group, &Section::plane_group) == 1
             ? nearest
             : nullptr;
}

}  // namespace

std::vector<Disagreement> find_misfits(std::span<const Section> sections) {
  std::vector<Disagreement> found;
  for (std::size_t s = 0; s < sections.size(); ++s) {
    const Section &self = sections[s], *a = parallel_neighbour(sections, self, -1),
                  *b = parallel_neighbour(sections, self, 1);
    if (a == nullptr || b == nullptr ||
        std::ranges::count(sections, self.plane_group, &Section::plane_group) > 1)
      continue;
    const double below = -self.plane.height(a->plane.origin), above = self.plane.height(b->plane.origin);
    const double low = std::min(a->radius_mm(), b->radius_mm()),
                 high = std::max(a->radius_mm(), b->radius_mm());
    const Vec2 from = self.plane.project(a->plane.origin), to = self.plane.project(b->plane.origin);
    // Only neighbours that agree with each other can speak against it.
    if (high > 1.6 * low || distance(from, to) > 0.8 * low) continue;
    const double off_mm = std::max({self.radius_mm() - high, low - self.radius_mm(), 0.0}) +
                          norm(lerp(from, to, below / (below + above)));
    if (off_mm > 2 + 0.2 * high + 0.2 * (below + above)) found.push_back({s, off_mm});
  }
  return found;
}

std::vector<OpenEnd> find_open_ends(std::span<const Section> sections, std::span<const Sides> sides,
                                    double volume_ml) {
  std::vector<OpenEnd> ends;
  for (std::size_t s = 0; s < sections.size(); ++s) {
    for (std::size_t side = 0; side < 2; ++side) {
      const Side& end = sides[s][side];
      if (end.neighbour || end.gap_mm == 0) continue;
      // The squared radius at z beyond the section is r2 - slope z - z².
      const double r2 = sections[s].area_mm2 / pi, narrowing = std::clamp(end.narrowing, 0.0, 0.999);
      const double slope =
          r2 * narrowing / (1 - narrowing) / end.gap_mm + end.gap_mm * std::min(1.0, narrowing / 0.2);
      const double length = (std::sqrt(square(slope) + 4 * r2) - slope) / 2;
      const auto up_to = [&](double z) { return pi * z * (r2 - z * (slope / 2 + z / 3)) / mm3_per_ml; };
      const double missing_ml = up_to(length) - up_to(std::min(length, end.gap_mm / 2));
      const Vec3 outward = sections[s].plane.normal * (side == 0 ? -1 : 1);
      const Vec3 beyond = sections[s].plane.origin + outward * (0.7 * length);
      const auto covers = [&](const Section& other) {
        return &other != &sections[s] && other.distance_to(beyond) < 0.6 * length;
      };
      // Close planes leave no doubt that the organ goes on, so a smaller loss is told too.
      const double least_ml = (length > 4 * end.gap_mm ? 0.01 : 0.02) * volume_ml;
      if ((length > 1.4 * end.gap_mm || end.narrowing < 0.15) && missing_ml > least_ml &&
          std::ranges::none_of(sections, covers)) {
        ends.push_back({s, beyond, missing_ml});
      }
    }
  }
  return ends;
}

std::vector<Disagreement> find_disagreements(std::span<const Section> sections, double tolerance_mm) {
  std::vector<std::vector<Disagreement>> crossings(sections.size());
  for (std::size_t a = 0; a < sections.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const auto apart_mm = distance_at_crossing(sections[a], sections[b]);
      if (!apart_mm) continue;
      crossings[a].push_back({b, *apart_mm});
      crossings[b].push_back({a, *apart_mm});
    }
  }
  std::vector<Disagreement> found;
  for (;;) {
    Disagreement worst;
    double worst_evidence = 0;
    for (std::size_t s = 0; s < sections.size(); ++s) {
      if (crossings[s].empty()) continue;
      std::vector<double> distances(crossings[s].size());
      std::ranges::transform(crossings[s], distances.begin(), &Disagreement::distance_mm);
      const double median = quantile(distances, 0.5), evidence = median * std::sqrt(real(distances.size()));
      if (median <= tolerance_mm || evidence <= worst_evidence) continue;
      worst = {s, median};
      worst_evidence = evidence;
    }
    if (worst_evidence == 0) return found;
    found.push_back(worst);
    crossings[worst.outline].clear();
    for (auto& some : crossings) {
      std::erase_if(some, [&](const Disagreement& other) { return other.outline == worst.outline; });
    }
  }
}

}  // namespace cavum
