#pragma once

#include "cavum/core/names.h"
#include "cavum/core/plane.h"

namespace cavum {

enum class VolumeMethod { surface, dot_product, ffd };
template <>
struct EnumNames<VolumeMethod> {
  static constexpr std::array names{"surface", "dot-product", "ffd"};
};

/// A correction to the dot-product method's sorted wireframe: exchange the two ends of one link.
struct LinkSwap {
  std::size_t wireframe = 0, wire = 0;
  std::size_t link = 0;  ///< It joins this point of the wire and the next.
  bool operator==(const LinkSwap&) const = default;
};

enum class FfdForm {
  corrected,  ///< Distances in both directions; the lattice resists displacement.
  published,  ///< Distances from the template alone; the lattice resists length.
};
template <>
struct EnumNames<FfdForm> {
  static constexpr std::array names{"corrected", "published"};
};

struct FfdSettings {
  int lattice = 5;  ///< Control points along each edge.
  FfdForm form = FfdForm::corrected;
  double stiffness = 0.001;  ///< The thesis's alpha.
  bool operator==(const FfdSettings&) const = default;
};

/// Everything but the outlines that a volume depends on.
struct VolumeSettings {
  VolumeMethod method = VolumeMethod::surface;
  /// The RMS error of a plane's position. Empty: the calibration's RMS or, failing that, the thesis's 1.7 mm.
  std::optional<double> pose_error_mm;
  double tracing_error_mm = 0.7;        ///< The RMS distance of an outline from the wall.
  std::optional<Plane> dividing_plane;  ///< Its normal points to the proximal part.
  std::vector<LinkSwap> link_swaps;
  FfdSettings ffd;
  bool operator==(const VolumeSettings&) const = default;
};

}  // namespace cavum
