#include "cavum/core/grid_plan.h"
#include "cavum/core/parallel.h"
#include "cavum/simulation/heart.h"
#include "scatterer.h"

namespace cavum {
namespace {

/// Along z, with weights whose squares sum to 1.
void blur_slices(std::vector<GreyImage>& slices, double sd) {
  const int reach = static_cast<int>(std::ceil(2.5 * sd)), count = static_cast<int>(slices.size());
  std::vector<GreyImage> mixed(slices.size(), GreyImage(slices[0].width, slices[0].height));
  double power = 0;
  for (int k = -reach; k <= reach; ++k) power += std::exp(-square(k / sd));
  parallel_for(slices.size(), [&](std::size_t z) {
    for (int k = -reach; k <= reach; ++k) {
      const auto weight = static_cast<float>(std::exp(-square(k / sd) / 2) / std::sqrt(power));
      const std::vector<float>& from = slices[std::clamp(static_cast<int>(z) + k, 0, count - 1)].values;
      for (std::size_t i = 0; i < from.size(); ++i) mixed[z].values[i] += weight * from[i];
    }
  });
  slices = std::move(mixed);
}

}  // namespace

float echo_grey(float power) {
  constexpr float range_db = 55, white_db = 14;
  return std::clamp(255 * (1 + (10 * std::log10(power + 1e-12F) - white_db) / range_db), 1.0F, 255.0F);
}

VoxelVolume simulate_echo_volume(const Heart& heart, int frames, double spacing_mm, std::uint64_t seed) {
  constexpr double across_mm = 0.9, along_mm = 0.6;  // the SDs of the point spread
  const double depth_mm = heart.depth_mm(), half_mm = depth_mm / 2;
  VoxelVolume volume{{grid_over({{-half_mm, -half_mm, 0}, {half_mm, half_mm, depth_mm}},
                                Vec3{1, 1, 1} * spacing_mm, frames + 20),
                      PixelType::uint8, frames, 0.85 / frames, true}};
  const Grid& grid = volume.grid();
  volume.bytes.resize(volume.format.bytes());
  const auto in_cone = [&](Vec3 p, double margin_mm) {
    return square(p.x) + square(p.y) <= square(p.z + margin_mm) &&
           squared_norm(p) <= square(depth_mm + margin_mm);
  };
  const Vec2 spread{across_mm / spacing_mm, across_mm / spacing_mm};
  const float gain = blur_gain(spread);
  for (int frame = 0; frame < frames; ++frame) {
    const Heart::Moment moment = heart.at(real(frame) / frames);
    std::vector<GreyImage> in_phase(grid.size[2], GreyImage(grid.size[0], grid.size[1])),
        quadrature = in_phase;
    const Vec3 tissue_shift{real(seed) * 1000, 0, 0},
        blood_shift = tissue_shift + Vec3{0, 1000.0 * (frame + 1), 0};
    parallel_for(in_phase.size(), [&](std::size_t z) {
      for (int y = 0; y < grid.size[1]; ++y) {
        for (int x = 0; x < grid.size[0]; ++x) {
          const Vec3 p = grid.position(x, y, static_cast<int>(z));
          if (!in_cone(p, 3)) continue;
          const auto [amplitude, tissue_mm, blood] = heart.echo(p, moment);
          const Vec2 echo = scatterer(tissue_mm / spacing_mm + (blood ? blood_shift : tissue_shift)) *
                            (amplitude / std::numbers::sqrt2);
          in_phase[z].at(x, y) = static_cast<float>(echo.x) * gain;
          quadrature[z].at(x, y) = static_cast<float>(echo.y) * gain;
        }
      }
      for (GreyImage* part : {&in_phase[z], &quadrature[z]}) *part = blurred(*part, spread);
    });
    for (auto* part : {&in_phase, &quadrature}) blur_slices(*part, along_mm / spacing_mm);
    parallel_for(in_phase.size(), [&](std::size_t z) {
      std::vector<float>& greys = in_phase[z].values;
      for (int i = 0; i < std::ssize(greys); ++i) {
        greys[i] = in_cone(grid.position(i % grid.size[0], i / grid.size[0], static_cast<int>(z)), 0)
                       ? echo_grey(greys[i] * greys[i] + quadrature[z].values[i] * quadrature[z].values[i])
                       : 0;
      }
      store_samples(greys, PixelType::uint8, volume.frame(frame) + z * volume.format.slice_bytes());
    });
  }
  return volume;
}

}  // namespace cavum
