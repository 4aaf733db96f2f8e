#pragma once

#include "cavum/core/plane.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// The next of 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten.
double round_spacing_up(double spacing_mm);

/// A grid along the axes of space whose first voxel lies at the low corner of `box`, and whose last reaches
/// the high one. Throws InputError, naming a spacing that would fit, if there is too little memory for it.
Grid grid_over(const Box& box, Vec3 spacing_mm, double bytes_per_voxel);

}  // namespace cavum
