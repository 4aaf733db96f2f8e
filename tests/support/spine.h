#pragma once

#include "cavum/formats/sequence.h"
#include "cavum/formats/volumes.h"
#include "support/files.h"
#include "support/sweeps.h"

// Experiments on the PLUS toolkit's sweep of a spine phantom.
namespace cavum {

inline SweepSource spine_sweep() {
  Findings ignored;
  const Recording recording = read_sequence(real_data("tracked/SpinePhantomFreehand.igs.mha"),
                                            read_plus_config(real_data("tracked/spine-config.xml")), ignored);
  return source_of(recording.sweep, [&](std::size_t) { return recording.next_image(); });
}

inline VoxelVolume spine_volume(const SweepSource& sweep, ReconstructionMethod method) {
  return reconstruct(std::array{sweep}, {.method = method, .spacing_mm = Vec3{0.5, 0.5, 0.5}}).volume;
}

/// Over the voxels that a pixel hit and that are not 0 in PLUS's volume.
inline double correlation_with_plus(const VoxelVolume& ours) {
  Findings ignored;
  const VoxelVolume plus = read_volume(real_data("tracked/spine-plus-nearest-mean.mha"), ignored);
  const Grid& grid = plus.grid();
  std::vector<double> theirs, mine;
  for (int line = 0; line < grid.size[1] * grid.size[2]; ++line) {
    for (int x = 0, y = line % grid.size[1], z = line / grid.size[1]; x < grid.size[0]; ++x) {
      const auto [i, j, k] = ours.grid().voxel_at(grid.position(x, y, z)).value();
      if (ours.coverage[ours.grid().index(i, j, k)] != measured_voxel || plus.bytes[grid.index(x, y, z)] == 0)
        continue;
      theirs.push_back(plus.bytes[grid.index(x, y, z)]);
      mine.push_back(ours.bytes[ours.grid().index(i, j, k)]);
    }
  }
  return fit_line(theirs, mine).r;
}

/// The RMS error of predicting frames 2, 4 ... 18, each from the rest: over whole pictures, and over their
/// echoes.
inline std::pair<double, double> left_out_error(const SweepSource& sweep, ReconstructionMethod method,
                                                int stride = 1) {
  std::vector<double> whole, echoes;
  const auto next_image = sweep.replay();
  for (std::size_t frame = 0; frame <= 18; ++frame) {
    const Image truth = next_image();
    if (frame == 0 || frame % 2 == 1) continue;
    SweepSource rest = sweep;
    rest.sweep.frames[frame].has_image = false;
    const VoxelVolume volume = spine_volume(rest, method);
    const VoxelProbe probe(volume);
    const Transform placing = *sweep.sweep.reference_from_image(frame);
    for (int at = 0; at < std::ssize(truth.bytes); at += stride) {
      const int x = at % truth.format.width, y = at / truth.format.width;
      whole.push_back(square(probe(placing(Vec2{real(x), real(y)})).value_or(0) - real(truth.bytes[at])));
      if (x >= 187 && x <= 631 && y >= 12 && y <= 601) echoes.push_back(whole.back());
    }
  }
  return {std::sqrt(mean(whole)), std::sqrt(mean(echoes))};
}

}  // namespace cavum
