#pragma once

#include "cavum/core/error.h"
#include "cavum/core/finding.h"
#include "cavum/core/mesh.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// The value that best parts the scanned voxels into a dark and a bright class (Otsu).
double natural_threshold(const VoxelVolume& volume, int frame = 0);

enum class Side { brighter, darker };

struct ThresholdChoice {
  double level = 0;
  Side side = Side::brighter;
  std::optional<Vec3> seed_mm;  ///< Only the part that is connected to this point. Empty: all parts.

  bool operator==(const ThresholdChoice&) const = default;
};

struct ThresholdSurface {
  Mesh mesh;
  double volume_ml = 0;
  Warnings warnings;
  Findings findings;
};

/// The surface at a grey level, closed at the edge of what was scanned. Throws InputError if it holds
/// nothing.
ThresholdSurface threshold_surface(const VoxelVolume& volume, int frame, const ThresholdChoice& choice);

}  // namespace cavum
