#pragma once

#include "cavum/core/sweep.h"

namespace cavum {

/// Parallel cuts through a function of position, with an independent Rayleigh amplitude in each pixel.
struct RayleighSweep {
  Sweep sweep;                    ///< Its pictures are float32.
  std::function<double(Vec3)> f;  ///< The Rayleigh parameter: half the mean square of the amplitude.
  std::uint64_t seed = 1;

  Image render(std::size_t frame) const;
};

/// `planes` cuts of `pixels` by `pixels` through a cube of `side_mm` about the origin, from face to face.
RayleighSweep rayleigh_sweep(std::function<double(Vec3)> f, double side_mm, int pixels, int planes,
                             std::uint64_t seed = 1);

/// The experiment of Sanches et al.: f is 5000 within 31.5 mm of the centre along each axis and 2500 outside,
/// on 100 planes of 128 by 128 pixels. A spacing of 2 mm gives 64 nodes each way.
RayleighSweep speckled_cube(std::uint64_t seed = 1);

}  // namespace cavum
