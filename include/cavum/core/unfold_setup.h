#pragma once

#include <cstdint>
#include <vector>

#include "cavum/core/names.h"
#include "cavum/core/plane.h"

namespace cavum {

enum class UnfoldSolver {
  implicit,  ///< Least strain in the plane, by sparse solves.
  paper,     ///< Mori's explicit steps on the springs.
};
template <>
struct EnumNames<UnfoldSolver> {
  static constexpr std::array names{"implicit", "paper"};
};

/// All that an unfolding depends on, besides the voxels.
struct UnfoldSetup {
  /// The stomach is the lumen round this point; or else this volume of the exam; or else the scan's outlines.
  std::optional<Vec3> seed_mm;
  std::optional<std::int64_t> label_map;
  std::optional<int> label;  ///< Needed if the map has several.

  std::vector<Plane> trims;      ///< Each takes away the lesser part.
  std::vector<Vec3> cut_mm;      ///< The cut passes these. Empty: along the greater curvature.
  std::optional<Vec3> plane_mm;  ///< The plane touches the wall here. Empty: opposite the cut.
  UnfoldSolver solver = UnfoldSolver::implicit;
  double interval_mm = 4;  ///< The size of a cell.
  int relief_cuts = 4;     ///< At most.
  bool operator==(const UnfoldSetup&) const = default;
};

}  // namespace cavum
