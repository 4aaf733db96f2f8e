#pragma once

#include "cavum/cardiac/beam_rings.h"
#include "cavum/core/finding.h"
#include "cavum/core/progress.h"
#include "cavum/core/voxels.h"

namespace cavum {

struct FusionSettings {
  FusionMethod method = FusionMethod::adaptive;
  int phases = 16;
  std::optional<double> spacing_mm;   ///< Empty: about 150 voxels over the depth.
  std::optional<Index3> size;         ///< Instead of a spacing: this many voxels over the cone.
  std::optional<double> rotation_hz;  ///< Instead of measured angles or an estimate.
  double tolerance = 0.15;            ///< For beats_between().
  bool with_certainty = false;
};

struct Fusion {
  VoxelVolume volume;  ///< In the probe's frame, with z along its axis. Phase k of N is at k / N of the beat.
  VoxelVolume certainty;  ///< From 0 to 255, by how near the measured beams lie.
  Sampling sampling;
  double rotation_hz = 0;
  bool rotation_estimated = false;
  FusionKernel kernel;  ///< As the adaptive method chose it.
  Warnings warnings;
  Findings findings;
};

/// Throws InputError if the pictures would not fit in memory.
std::vector<GreyImage> grey_pictures(const Recording& recording, const Progress& progress = {});

/// Merges the regular beats of a rotating probe's recording into one. Throws InputError if there are too few,
/// or if the peaks are from another time than the frames.
Fusion fuse(const Sweep& sweep, std::vector<GreyImage> pictures, std::span<const RPeak> peaks,
            const FusionSettings& settings, const Progress& progress = {});

/// The adaptive kernel and blur that best predict some beams from the other frames. So clean pictures get a
/// tight fit, and speckled ones a wide one.
FusionKernel choose_kernel(const BeamRings& rings, std::span<const GreyImage> pictures);

/// One frame as a flat sector, for looking at. Its pixels are `pixel_mm` wide.
Image sector_picture(const Image& beams, const BeamGeometry& geometry, double pixel_mm);

}  // namespace cavum
