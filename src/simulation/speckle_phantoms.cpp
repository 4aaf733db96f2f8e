#include "cavum/simulation/speckle_phantoms.h"

#include "cavum/core/random.h"
#include "cavum/core/samples.h"

namespace cavum {

Image RayleighSweep::render(std::size_t frame) const {
  const Transform space_from_image = *sweep.reference_from_image(frame);
  Random random(seed * 1'000'003 + frame);
  GreyImage amplitudes(sweep.format.width, sweep.format.height);
  for (int y = 0; y < amplitudes.height; ++y) {
    for (int x = 0; x < amplitudes.width; ++x) {
      amplitudes.at(x, y) = static_cast<float>(
          std::sqrt(-2 * f(space_from_image(Vec2{real(x), real(y)})) * std::log(1 - random.uniform())));
    }
  }
  Image image{sweep.format, std::vector<std::uint8_t>(sweep.format.bytes())};
  store_samples(amplitudes.values, sweep.format.type, image.bytes.data());
  return image;
}

RayleighSweep rayleigh_sweep(std::function<double(Vec3)> f, double side_mm, int pixels, int planes,
                             std::uint64_t seed) {
  Sweep sweep{
      .name = "phantom",
      .format = {pixels, pixels, 1, PixelType::float32},
      .calibration = Calibration{scaling(Vec3{1, 1, 1} * (side_mm / (pixels - 1))), {}, "the simulator"},
      .reference = "Reference",
      .simulated = true};
  for (int plane = 0; plane < planes; ++plane) {
    sweep.frames.push_back(
        {.time_s = plane / 25.0,
         .reference_from_probe = translation(Vec3{-0.5, -0.5, plane / (planes - 1.0) - 0.5} * side_mm)});
  }
  return {sweep, std::move(f), seed};
}

RayleighSweep speckled_cube(std::uint64_t seed) {
  constexpr double side_mm = 126;
  const auto f = [](Vec3 p) {
    return std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)}) <= side_mm / 4 ? 5000.0 : 2500.0;
  };
  return rayleigh_sweep(f, side_mm, 128, 100, seed);
}

}  // namespace cavum
