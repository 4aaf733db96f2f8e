#pragma once

#include "cavum/core/error.h"
#include "cavum/core/finding.h"
#include "cavum/core/names.h"
#include "cavum/core/vec.h"

namespace cavum {

enum class VentricleMethod {
  model,     ///< One smooth surface through all frames.
  filler,    ///< Guo's tracking and filling.
  cylinder,  ///< 4DViz's traced discs, on the frames that were traced.
};
template <>
struct EnumNames<VentricleMethod> {
  static constexpr std::array names{"model", "filler", "cylinder"};
};

/// Where the filler's features come from.
enum class FillerVariant { traced, traced_with_base, automatic, filtered };
template <>
struct EnumNames<FillerVariant> {
  static constexpr std::array names{"traced", "traced-base", "automatic", "filtered"};
};

/// A point that the user has put on the wall.
struct WallMark {
  int frame = 0;
  Vec3 point_mm;
  bool operator==(const WallMark&) const = default;
};

/// All that a ventricle's measurement depends on, besides the voxels.
struct VentricleSetup {
  Vec3 apex_mm, base_mm;  ///< The endocardial apex and the centre of the mitral valve,
  int frame = 0;          ///< on this frame.
  VentricleMethod method = VentricleMethod::model;
  std::vector<WallMark> corrections;  ///< The model passes through them.
  std::vector<WallMark> traced;       ///< For the cylinder, and the filler's traced variants.
  FillerVariant variant = FillerVariant::filtered;
  int shadows = 5;  ///< Of six, that put a voxel inside for the filler.
  bool operator==(const VentricleSetup&) const = default;
};

struct VentricleStudy {
  VentricleSetup setup;
  std::vector<double> volumes_ml;  ///< For each frame; 0 where there is none.
  double seen_percent = 0;         ///< Of the wall, for the model.
  Warnings warnings;
  std::string version;
  Findings findings;
  bool operator==(const VentricleStudy&) const = default;
};

}  // namespace cavum
