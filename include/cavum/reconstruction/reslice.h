#pragma once

#include "cavum/core/plane.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// A picture's place in space. The plane's origin is its centre, u runs to the right and v down, so the
/// normal points away from the viewer.
struct Sheet {
  Plane plane;
  int width = 0, height = 0;
  double pixel_mm = 1;

  bool operator==(const Sheet&) const = default;
  Vec2 middle() const { return Vec2{width - 1.0, height - 1.0} / 2; }
  Vec3 position(Vec2 pixel) const { return plane((pixel - middle()) * pixel_mm); }
  Vec2 pixel(Vec3 point) const { return plane.project(point) / pixel_mm + middle(); }
};

/// The sheet in `plane` that shows all of `points`, with this many pixels on its longer side.
Sheet sheet_over(std::span<const Vec3> points, const Plane& plane, int pixels);

/// From a volume's values to the brightness of the screen.
struct GreyScale {
  Interval window{0, 255};
  double gamma = 1;  ///< Above 1 lifts the dark parts.

  bool operator==(const GreyScale&) const = default;
  /// From 0 to 1.
  double operator()(double value) const {
    const double share = std::clamp((value - window.low) / (window.high - window.low), 0.0, 1.0);
    return gamma == 1 ? share : std::pow(share, 1 / gamma);
  }
};

/// All of a byte's range, or else nearly all of the values.
GreyScale default_grey_scale(const VoxelVolume& volume);

/// The values on a sheet. They are not a number where nothing was scanned.
GreyImage reslice(const VoxelVolume& volume, int frame, const Sheet& sheet);

/// As RGB. What was not scanned is hatched, so that it is not taken for fluid.
Image shaded(const GreyImage& values, const GreyScale& scale);

/// Three planes at right angles through the origin. With `probe_axes`, whose y is depth, they are the scan
/// plane, the side view and the view from the probe. Without, they are axial, coronal and sagittal in LPS.
std::array<Plane, 3> standard_planes(const std::optional<Transform>& probe_axes);

/// The corners of a box round the voxels that were scanned.
std::array<Vec3, 8> scanned_corners(const VoxelVolume& volume);

}  // namespace cavum
