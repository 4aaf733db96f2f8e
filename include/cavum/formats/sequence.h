#pragma once

#include "cavum/formats/plus_config.h"

namespace cavum {

/// By the extension: .mha, .mhd, .nrrd or .nhdr.
bool is_raster_file(const Path& path);

struct VoxelGrid {
  std::array<std::size_t, 3> size{};
  Vec3 spacing_mm;
  std::size_t frames = 1;
};

/// Empty if the file is a sequence of flat pictures rather than one or more volumes.
std::optional<VoxelGrid> read_voxel_grid(const Path& path);

/// A PLUS tracked sequence, turned to the MF orientation and placed in space with `config`.
/// A file of poses alone gives a sweep whose pictures have no pixels.
Recording read_sequence(const Path& path, const PlusConfig& config, Findings& findings);

/// As compressed MetaImage, with each pose as ProbeTo<reference>.
void write_sequence(const Path& path, const Recording& recording);

}  // namespace cavum
