#include "cavum/simulation/stomach_ct.h"

#include "cavum/core/grid_plan.h"
#include "cavum/core/parallel.h"
#include "cavum/core/random.h"
#include "signed_distances.h"

namespace cavum {
namespace {

constexpr double marker_radius_mm = 4;

struct Duct {
  Vec3 from, to;
  double radius_mm;
  double outside_mm(Vec3 p) const {
    return distance(
               p, lerp(from, to, std::clamp(dot(p - from, to - from) / squared_norm(to - from), 0.0, 1.0))) -
           radius_mm;
  }
};

/// The oesophagus leaves the fundus on the patient's right, and the bowel leaves the end that is farthest
/// right.
std::array<Duct, 3> ducts_of(const Mesh& lumen) {
  const Box box = bounds(lumen.vertices);
  const Vec3 cardia = std::ranges::max(lumen.vertices, {}, [&](Vec3 v) {
    return v.z > box.high.z - 0.3 * box.size().z ? v.z - 1.2 * v.x : -HUGE_VAL;
  });
  const Vec3 pylorus = std::ranges::min(lumen.vertices, {}, &Vec3::x), up{-0.5, 0, 1}, right{-1, 0, 0};
  return {{{cardia - up * 6, cardia + up * 300, 6},
           {pylorus - right * 8, pylorus + right * 20, 4},
           {pylorus + right * 24, pylorus + right * 30 + Vec3{0, 0, -300}, 12}}};
}

std::vector<Vec3> scattered_markers(const Mesh& lumen, std::span<const Duct> ducts,
                                    const StomachCtOptions& options) {
  Random random(options.seed);
  std::vector<Vec3> markers;
  for (int trial = 0; trial < 2000 && std::ssize(markers) < options.markers; ++trial) {
    const Vec3 at = lumen.vertices[random.bits() % lumen.vertices.size()];
    if (std::ranges::all_of(markers, [&](Vec3 other) { return distance(at, other) > 30; }) &&
        std::ranges::all_of(ducts, [&](const Duct& duct) { return duct.outside_mm(at) > 15; }))
      markers.push_back(at);
  }
  return markers;
}

}  // namespace

double fold_share(Vec3 point_mm) {
  const auto [x, y, z] = point_mm;
  return square(std::max(
      0.0, std::sin((0.75 * x + 0.6 * y - 0.25 * z) / 2.1 + 1.2 * std::sin(z / 11) + std::sin(y / 14))));
}

StomachCt simulate_stomach_ct(const Mesh& lumen, const StomachCtOptions& options) {
  const Box box = bounds(lumen.vertices);
  const Grid coarse = grid_over({box.low - Vec3{12, 12, 12}, box.high + Vec3{12, 12, 12}}, {2, 2, 2}, 4);
  const std::vector<float> distances = signed_distances(lumen, coarse, 12 + options.wall_mm);
  const Trilinear<float> distance_at(distances.data(), coarse.size);
  const auto ducts = ducts_of(lumen);
  Grid grid = grid_over({box.low - Vec3{55, 22, 22}, box.high + Vec3{22, 22, 40}}, options.spacing_mm, 2);
  if (options.size) {
    grid.size = *options.size;
    grid.space_from_voxel.origin += box.centre() - grid.centre();
  }
  const auto deepest = static_cast<int>(std::ranges::min_element(distances) - distances.begin());
  StomachCt ct{{{grid, PixelType::int16, 1, 0, true}},
               coarse.position(deepest % coarse.size[0], deepest / coarse.size[0] % coarse.size[1],
                               deepest / coarse.size[0] / coarse.size[1]),
               scattered_markers(lumen, ducts, options)};
  ct.volume.bytes.resize(ct.volume.format.bytes());
  const double edge_mm = 1.6 * std::cbrt(determinant(grid.space_from_voxel));
  const auto within = [&](double outside_mm) { return std::clamp(0.5 - outside_mm / edge_mm, 0.0, 1.0); };
  parallel_for(grid.size[2], [&](std::size_t z) {
    Random noise(options.seed * 100'000 + z);
    std::vector<float> values(grid.slice_voxels());
    for (int i = 0; i < std::ssize(values); ++i) {
      const Vec3 p = grid.position(i % grid.size[0], i / grid.size[0], static_cast<int>(z));
      const double smooth_mm = distance_at((p - coarse.space_from_voxel.origin) / 2),
                   duct_mm =
                       std::min({ducts[0].outside_mm(p), ducts[1].outside_mm(p), ducts[2].outside_mm(p)});
      double value = std::lerp(-100, 45, within(std::min(smooth_mm, duct_mm) - options.wall_mm));
      if (std::min(smooth_mm, duct_mm) < 8) {
        value = std::lerp(value, options.contrast ? 450 : -1000,
                          within(std::min(smooth_mm + options.fold_mm * fold_share(p), duct_mm)));
        for (const Vec3& marker : ct.markers_mm)
          value = std::lerp(value, 170, within(distance(p, marker) - marker_radius_mm));
      }
      values[i] = static_cast<float>(value + 12 * noise.normal());
    }
    store_samples(values, PixelType::int16, ct.volume.frame(0) + z * ct.volume.format.slice_bytes());
  });
  return ct;
}

}  // namespace cavum
