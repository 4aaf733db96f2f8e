#pragma once

#include <functional>

#include "cavum/core/voxels.h"

namespace cavum {

inline VoxelVolume painted_volume(const Grid& grid, const std::function<double(Vec3)>& value,
                                  PixelType type = PixelType::uint8) {
  std::vector<float> values;
  values.reserve(grid.voxels());
  for (int line = 0; line < grid.size[1] * grid.size[2]; ++line) {
    for (int x = 0; x < grid.size[0]; ++x)
      values.push_back(static_cast<float>(value(grid.position(x, line % grid.size[1], line / grid.size[1]))));
  }
  return volume_from(grid, values, type);
}

/// A dark ball of radius 20 mm about the origin, whose edge is at grey 110, in a bright block.
inline VoxelVolume dark_ball() {
  return painted_volume({{64, 52, 60}, translation({-31, -30, -29}) * scaling({1, 1.2, 1})},
                        [](Vec3 p) { return std::clamp(110 + 60 * (norm(p) - 20), 20.0, 200.0); });
}

inline constexpr double dark_ball_ml = 4 * pi * 8 / 3;

}  // namespace cavum
