#include "dot_product.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace cavum {
namespace {

constexpr std::size_t wire_count = 24;

using Stack = std::vector<const Section*>;

Vec3 centre_of(const Section* section) { return section->plane.origin; }

std::vector<Stack> stacks_of(std::span<const Section> sections) {
  std::map<std::pair<Compartment, int>, Stack> stacks;
  for (const Section& section : sections) {
    const Outline& outline = *section.outline;
    Stack& stack =
        stacks[{outline.compartment, outline.compartment == Compartment::whole ? outline.sweep : 0}];
    if (std::ranges::count(stack, section.plane_group, &Section::plane_group) > 0) {
      throw InputError(
          fmt::format("Outline {} shares its plane with another, and the dot-product method takes one a "
                      "plane. Use the surface method.",
                      section.name));
    }
    stack.push_back(&section);
  }
  std::vector<Stack> result;
  for (auto& [key, stack] : stacks) {
    if (stack.size() < 2) {
      throw InputError(
          fmt::format("Outline {} is alone in its compartment or sweep, and the dot-product method needs "
                      "2 in each. Add one, or use the surface method.",
                      stack[0]->name));
    }
    result.push_back(std::move(stack));
  }
  return result;
}

double wire_length(const Stack& stack) {
  double length = 0;
  for (std::size_t i = 1; i < stack.size(); ++i)
    length += distance(centre_of(stack[i - 1]), centre_of(stack[i]));
  return length;
}

/// The shortest of the paths that always go on to the nearest centroid.
Stack short_path(const Stack& stack) {
  Stack best = stack;
  for (std::size_t start = 0; start < stack.size(); ++start) {
    Stack path = stack;
    std::swap(path[0], path[start]);
    for (auto next = path.begin() + 1; next != path.end(); ++next) {
      const Vec3 from = centre_of(*(next - 1));
      std::iter_swap(next, std::ranges::min_element(next, path.end(), {}, [&](const Section* s) {
                       return squared_norm(centre_of(s) - from);
                     }));
    }
    if (wire_length(path) < wire_length(best)) best = path;
  }
  return best;
}

/// The thesis's bubble sort: neighbours change places while their link runs against `trend`, which receives
/// the link's number and its middle.
template <class Item, class Position, class Trend>
void sort_links(std::vector<Item>& items, Position position, Trend trend) {
  for (std::size_t end = items.size(); end > 1; --end) {
    for (std::size_t i = 0; i + 1 < end; ++i) {
      const Vec3 from = position(items[i]), to = position(items[i + 1]);
      if (dot(trend(i, lerp(from, to, 0.5)), to - from) < 0) std::swap(items[i], items[i + 1]);
    }
  }
}

Stack sorted_by_centroid(Stack stack) {
  const std::size_t middle = (stack.size() - 1) / 2;
  const Vec3 first_axis = centre_of(stack[middle]) - centre_of(stack.front());
  const Vec3 second_axis = centre_of(stack.back()) - centre_of(stack[middle]);
  sort_links(stack, centre_of,
             [&](std::size_t link, Vec3) { return link < middle ? first_axis : second_axis; });
  return stack;
}

/// At each centroid, the sum of its own link and the two beside it.
std::vector<Vec3> trend_vectors(std::span<const Vec3> centres) {
  std::vector<Vec3> trends;
  for (std::size_t i = 0; i + 1 < centres.size(); ++i) {
    trends.push_back(centres[std::min(i + 2, centres.size() - 1)] - centres[i == 0 ? 0 : i - 1]);
  }
  trends.push_back(trends.back());
  return trends;
}

/// The outline at equal angles from `axes.u`, with its radius linear in the angle between traced points.
/// Where a ray meets the outline more than once, the farthest meeting is taken and `lost` grows by the share
/// of the area that this adds.
std::vector<Vec3> polar_samples(const Section& section, const Plane& axes, double& lost) {
  std::vector<double> radii(wire_count);
  Vec2 a = axes.project(section.plane(section.traced.back()));
  double forward = 0, backward = 0;
  for (const Vec2& next : section.traced) {
    const Vec2 b = axes.project(section.plane(next));
    const double from = std::atan2(a.y, a.x), turn = std::atan2(cross(a, b), dot(a, b));
    (turn > 0 ? forward : backward) += std::abs(cross(a, b));
    for (std::size_t k = 0; k < wire_count && turn != 0; ++k) {
      const double t = std::remainder(2 * pi * real(k) / wire_count - from, 2 * pi) / turn;
      if (t >= -1e-9 && t <= 1 + 1e-9) radii[k] = std::max(radii[k], std::lerp(norm(a), norm(b), t));
    }
    a = b;
  }
  lost = std::min(forward, backward) / std::abs(forward - backward);
  std::vector<Vec3> ring(wire_count);
  for (std::size_t k = 0; k < wire_count; ++k)
    ring[k] = axes(unit_at(2 * pi * real(k) / wire_count) * radii[k]);
  return ring;
}

/// Rings whose first points line up: the reference direction is carried from plane to plane by the least
/// turn.
std::map<const Section*, std::vector<Vec3>> rings_of(const Stack& sorted, std::span<const Vec3> trends,
                                                     Findings& findings) {
  std::map<const Section*, std::vector<Vec3>> rings;
  std::vector<std::string> not_stars;
  Plane axes;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const Section& section = *sorted[i];
    const Vec3 n = section.plane.normal;
    // A plane that lies almost along the wire takes its side from the plane before.
    const double side = dot(n, normalized(trends[i])) + (i > 0 ? 0.5 * dot(n, axes.normal) : 0);
    const Vec3 normal = side < 0 ? -n : n;
    Vec3 u = section.plane.direction(section.traced[0]);
    if (i > 0)
      u = axes.u -
          (axes.normal + normal) * (dot(axes.u, normal) / std::max(1e-6, 1 + dot(axes.normal, normal)));
    u = normalized(u - normal * dot(u, normal));
    axes = {section.plane.origin, u, cross(normal, u), normal};
    double lost = 0;
    rings[&section] = polar_samples(section, axes, lost);
    if (lost > 0.005) not_stars.push_back(section.name);
  }
  if (!not_stars.empty()) {
    findings.push_back(
        {"not-star-shaped", Severity::check,
         fmt::format("Outline {}{} not star-shaped, so the dot-product method fills in a hollow. "
                     "The surface method follows it.",
                     not_stars[0],
                     not_stars.size() > 1 ? fmt::format(" and {} more are", not_stars.size() - 1) : " is"),
         Remedy::use_surface});
  }
  return rings;
}

SortedWireframe sort_wireframe(const Stack& scanned, Findings& findings) {
  // The thesis's two reference axes need outlines that are nearly in order already.
  const Stack shortest = short_path(scanned);
  Stack sorted = sorted_by_centroid(scanned);
  if (wire_length(sorted) > 1.3 * wire_length(shortest)) {
    sorted = sorted_by_centroid(shortest);
    findings.push_back(
        {"outlines-reordered", Severity::note,
         "The outlines are not in the order of scanning, so they were ordered by their centroids."});
  }
  SortedWireframe result{.compartment = scanned[0]->outline->compartment};
  std::ranges::transform(sorted, std::back_inserter(result.central_wire), centre_of);
  const std::vector<Vec3> trends = trend_vectors(result.central_wire);
  const auto rings = rings_of(sorted, trends, findings);
  const auto nearest_trend = [&](std::size_t, Vec3 middle) {
    const auto nearest =
        std::ranges::min_element(result.central_wire, {}, [&](Vec3 c) { return squared_norm(c - middle); });
    return trends[nearest - result.central_wire.begin()];
  };
  result.before = result.after = Wireframe(wire_count);
  for (std::size_t k = 0; k < wire_count; ++k) {
    for (const Section* section : scanned) result.before[k].push_back(rings.at(section)[k]);
    for (const Section* section : sorted) result.after[k].push_back(rings.at(section)[k]);
    sort_links(result.after[k], std::identity{}, nearest_trend);
  }
  return result;
}

}  // namespace

Mesh tile(const Wireframe& wireframe) {
  const auto wires = static_cast<std::uint32_t>(wireframe.size());
  const auto rings = static_cast<std::uint32_t>(wireframe[0].size());
  Mesh mesh;
  Vec3 first_end, last_end;
  for (const auto& wire : wireframe) {
    mesh.vertices.insert(mesh.vertices.end(), wire.begin(), wire.end());
    first_end += wire.front() / wires;
    last_end += wire.back() / wires;
  }
  mesh.vertices.insert(mesh.vertices.end(), {first_end, last_end});
  for (std::uint32_t wire = 0; wire < wires; ++wire) {
    const std::uint32_t a = wire * rings, b = (wire + 1) % wires * rings;
    for (std::uint32_t j = 0; j + 1 < rings; ++j) {
      mesh.triangles.push_back({a + j, b + j + 1, a + j + 1});
      mesh.triangles.push_back({a + j, b + j, b + j + 1});
    }
    mesh.triangles.push_back({wires * rings, b, a});
    mesh.triangles.push_back({wires * rings + 1, a + rings - 1, b + rings - 1});
  }
  if (volume_ml(mesh) < 0) turn_inside_out(mesh);
  return mesh;
}

std::vector<SortedWireframe> sort_wireframes(std::span<const Section> sections,
                                             std::span<const LinkSwap> swaps, Findings& findings) {
  std::vector<SortedWireframe> wireframes;
  for (const Stack& stack : stacks_of(sections)) wireframes.push_back(sort_wireframe(stack, findings));
  for (const LinkSwap& swap : swaps) {
    if (swap.wireframe >= wireframes.size() || swap.wire >= wire_count ||
        swap.link >= wireframes[swap.wireframe].central_wire.size() - 1) {
      throw InputError(
          fmt::format("There is no link {} on wire {} of wireframe {} to swap. Each counts from 0.",
                      swap.link, swap.wire, swap.wireframe));
    }
    std::vector<Vec3>& wire = wireframes[swap.wireframe].after[swap.wire];
    std::swap(wire[swap.link], wire[swap.link + 1]);
  }
  for (SortedWireframe& wireframe : wireframes) wireframe.volume_ml = volume_ml(tile(wireframe.after));
  return wireframes;
}

}  // namespace cavum
