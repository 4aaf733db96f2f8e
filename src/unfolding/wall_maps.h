#pragma once

#include "cavum/unfolding/unfold.h"

namespace cavum {

struct WallLevels {
  double lumen = 0, wall = 0;
  double outer = 0;  ///< Beyond the wall, values fall below this.
  bool distended = false;
  double noise_mm = 0;  ///< The blur that speckle needs.
};

WallLevels wall_levels(const VoxelVolume& volume, const Region& region, const Mesh& wall);

/// All but the ratio of areas.
WallMaps wall_maps(const VoxelVolume& flat, const WallLevels& levels);

}  // namespace cavum
