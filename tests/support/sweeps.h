#pragma once

#include "cavum/reconstruction/reconstruct.h"
#include "cavum/simulation/speckle_phantoms.h"

namespace cavum {

/// The pictures are drawn once, and kept in memory.
inline SweepSource source_of(const Sweep& sweep, const std::function<Image(std::size_t)>& draw) {
  auto pictures = std::make_shared<std::vector<Image>>();
  for (std::size_t frame = 0; frame < sweep.frames.size(); ++frame) pictures->push_back(draw(frame));
  return {sweep, [pictures] {
            return [pictures, next = std::size_t{0}]() mutable {
              return (*pictures)[next++ % pictures->size()];
            };
          }};
}

inline SweepSource source_of(const RayleighSweep& phantom) {
  return source_of(phantom.sweep, [&](std::size_t frame) { return phantom.render(frame); });
}

/// Square pictures of bytes at these poses, showing `grey(position, pixel)`.
inline SweepSource painted_sweep(int pixels, double pixel_mm, const std::vector<Transform>& poses,
                                 const std::function<double(Vec3, Vec2)>& grey) {
  Sweep sweep{.name = "painted",
              .format = {pixels, pixels},
              .calibration = Calibration{scaling({pixel_mm, pixel_mm, pixel_mm})},
              .reference = "Reference"};
  for (const Transform& pose : poses) sweep.frames.push_back({.reference_from_probe = pose});
  return source_of(sweep, [&](std::size_t frame) {
    const Transform placing = *sweep.reference_from_image(frame);
    std::vector<float> values;
    for (int y = 0; y < pixels; ++y) {
      for (int x = 0; x < pixels; ++x)
        values.push_back(static_cast<float>(grey(placing(Vec2{real(x), real(y)}), {real(x), real(y)})));
    }
    Image image{sweep.format, std::vector<std::uint8_t>(values.size())};
    store_samples(values, PixelType::uint8, image.bytes.data());
    return image;
  });
}

inline std::vector<Transform> parallel_poses(std::size_t count, double step_mm, const Transform& first = {}) {
  std::vector<Transform> poses(count);
  for (std::size_t i = 0; i < count; ++i) poses[i] = first * translation({0, 0, step_mm * real(i)});
  return poses;
}

struct RayleighScore {
  double snr_db = 0, bias_percent = 0;
};

/// As Sanches et al. score it: in f, at the nodes.
inline RayleighScore score_of(const VoxelVolume& volume, const RayleighSweep& phantom) {
  const std::vector<float> greys = values_of(volume);
  const Grid& grid = volume.grid();
  double signal = 0, error = 0, true_sum = 0, sum = 0;
  for (int line = 0; line < grid.size[1] * grid.size[2]; ++line) {
    for (int x = 0, y = line % grid.size[1], z = line / grid.size[1]; x < grid.size[0]; ++x) {
      const double f = phantom.f(grid.position(x, y, z)), found = square(greys[grid.index(x, y, z)]) * 2 / pi;
      signal += f * f;
      error += square(found - f);
      true_sum += f;
      sum += found;
    }
  }
  return {10 * std::log10(signal / error), 100 * (sum / true_sum - 1)};
}

}  // namespace cavum
