#pragma once

#include "cavum/core/progress.h"
#include "cavum/core/voxels.h"
#include "cavum/formats/files.h"

// 3D and 4D voxel volumes as NRRD, MetaImage and NIfTI. Those of dicom_volumes.h, folders too, are only read.
namespace cavum {

/// By the extension: .nrrd, .nhdr, .mha, .mhd, .nii or .nii.gz.
bool is_volume_name(const Path& path);

/// From the header alone, in mm and LPS.
VoxelFormat read_volume_format(const Path& path, Findings& findings);

/// Colour becomes grey, and NIfTI's scaling is applied.
VoxelVolume read_volume(const Path& path, Findings& findings, const Progress& progress = {});

/// In the format of the extension. Only .nii.gz is compressed; .nhdr and .mhd get a .raw file beside them.
void write_volume(const Path& path, const VoxelVolume& volume, const Progress& progress = {});

}  // namespace cavum
