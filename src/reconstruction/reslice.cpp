#include "cavum/reconstruction/reslice.h"

#include "cavum/core/parallel.h"
#include "cavum/core/polygon.h"

namespace cavum {

Sheet sheet_over(std::span<const Vec3> points, const Plane& plane, int pixels) {
  Polygon flat(points.size());
  std::ranges::transform(points, flat.begin(), [&](Vec3 p) { return plane.project(p); });
  const auto [low, high] = extent(flat);
  const double pixel_mm = std::max({high.x - low.x, high.y - low.y, 1e-6}) / pixels;
  const auto count = [&](double mm) { return std::max(1, static_cast<int>(std::lround(mm / pixel_mm))); };
  return {{plane((low + high) / 2), plane.u, plane.v, plane.normal},
          count(high.x - low.x),
          count(high.y - low.y),
          pixel_mm};
}

GreyScale default_grey_scale(const VoxelVolume& volume) {
  const Interval range = value_range(volume, {0.001, 0.999});
  if (volume.format.type == PixelType::uint8 && range.high > 100) return {};
  return {{range.low, range.high > range.low ? range.high : range.low + 1}};
}

GreyImage reslice(const VoxelVolume& volume, int frame, const Sheet& sheet) {
  GreyImage values(sheet.width, sheet.height);
  const VoxelProbe probe(volume, frame);
  parallel_for(sheet.height, [&](std::size_t row) {
    const auto y = static_cast<int>(row);
    for (int x = 0; x < sheet.width; ++x)
      values.at(x, y) = probe(sheet.position({real(x), real(y)})).value_or(NAN);
  });
  return values;
}

Image shaded(const GreyImage& values, const GreyScale& scale) {
  constexpr int levels = 1024;
  const double per_level = (scale.window.high - scale.window.low) / levels;
  std::array<std::uint8_t, levels + 1> greys{};
  for (int level = 0; level <= levels; ++level)
    greys[level] = static_cast<std::uint8_t>(std::lround(255 * scale(scale.window.low + level * per_level)));
  Image image{{values.width, values.height, 3}};
  image.bytes.resize(image.format.bytes());
  auto out = image.bytes.begin();
  for (int y = 0; y < values.height; ++y) {
    for (int x = 0; x < values.width; ++x) {
      using Rgb = std::array<std::uint8_t, 3>;
      Rgb colour = (x + y) % 10 == 0 ? Rgb{27, 35, 46} : Rgb{12, 16, 22};
      if (const double level = (values.at(x, y) - scale.window.low) / per_level; !std::isnan(level))
        colour.fill(greys[static_cast<std::size_t>(std::clamp(level + 0.5, 0.0, real(levels)))]);
      out = std::ranges::copy(colour, out).out;
    }
  }
  return image;
}

std::array<Plane, 3> standard_planes(const std::optional<Transform>& probe_axes) {
  const auto plane = [](Vec3 right, Vec3 down) { return Plane{{}, right, down, cross(right, down)}; };
  const auto [x, y, z, origin] = probe_axes.value_or(Transform{});
  if (probe_axes) return {plane(x, y), plane(z, y), plane(x, -z)};
  return {plane(x, y), plane(x, -z), plane(y, -z)};
}

std::array<Vec3, 8> scanned_corners(const VoxelVolume& volume) {
  const Grid& grid = volume.grid();
  Index3 low = grid.size, high{};
  for (int line = 0; line < grid.size[1] * grid.size[2] && !volume.coverage.empty(); ++line) {
    const int y = line % grid.size[1], z = line / grid.size[1];
    int first = 0, end = grid.size[0];
    while (first < end && !volume.covers(grid.index(first, y, z))) ++first;
    while (first < end && !volume.covers(grid.index(end - 1, y, z))) --end;
    if (first == end) continue;
    low = {std::min(low[0], first), std::min(low[1], y), std::min(low[2], z)};
    high = {std::max(high[0], end), std::max(high[1], y + 1), std::max(high[2], z + 1)};
  }
  if (high[0] == 0) return grid.corners();
  Grid part{{high[0] - low[0], high[1] - low[1], high[2] - low[2]}, grid.space_from_voxel};
  part.space_from_voxel.origin = grid.position(low[0], low[1], low[2]);
  return part.corners();
}

}  // namespace cavum
