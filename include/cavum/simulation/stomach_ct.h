#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/voxels.h"

namespace cavum {

struct StomachCtOptions {
  Vec3 spacing_mm{1, 1, 1};
  std::optional<Index3> size;       ///< Empty: just the stomach and what is joined to it.
  double fold_mm = 3, wall_mm = 4;  ///< The folds' height, and the wall's thickness between them.
  int markers = 12;
  bool contrast = false;  ///< Instead of gas.
  std::uint64_t seed = 1;
};

struct StomachCt {
  VoxelVolume volume;
  Vec3 seed_mm;                  ///< Well within the lumen.
  std::vector<Vec3> markers_mm;  ///< The middles of enhancing polyps of 8 mm.
};

/// A CT of a distended stomach in fat, with folds, markers and noise. An oesophagus of 12 mm and a bowel
/// behind a pylorus are filled like it. `lumen` is in LPS.
StomachCt simulate_stomach_ct(const Mesh& lumen, const StomachCtOptions& options = {});

/// The share of a fold's height that the mucosa has near a point.
double fold_share(Vec3 point_mm);

}  // namespace cavum
