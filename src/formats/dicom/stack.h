#pragma once

#include "cavum/core/voxels.h"
#include "cavum/formats/dicom_volumes.h"

class DcmDataset;

namespace cavum {

/// One plane of a series, or of an enhanced multi-frame file.
struct DicomSlice {
  Path file;
  std::size_t frame = 0;
  ImageFormat format;
  Transform space_from_pixel;  ///< Its z is the unit normal.
  double time_s = 0, slope = 1, intercept = 0;
  bool timed = false;  ///< Otherwise `time_s` only counts the volumes.
};

/// Empty if the file does not place its pictures in space.
std::vector<DicomSlice> slices_of(DcmDataset& data, const Path& file);

/// Slices in their order in space and time.
class DicomStack {
 public:
  DicomStack(std::vector<DicomSlice> slices, Findings& findings);

  const VoxelFormat& format() const { return format_; }
  VoxelVolume read(const Progress& progress) const;

 private:
  std::vector<DicomSlice> slices_;  ///< Volume after volume.
  std::vector<double> heights_mm_;  ///< Of one volume's slices, above its first.
  VoxelFormat format_;
};

/// As is_scanner_volume(), of a file that is loaded.
bool holds_volume(DcmDataset& data);

/// With `voxels` false, only the format is filled in.
VoxelVolume read_scanner_volume(const Path& path, bool voxels, Findings& findings, const Progress& progress);

}  // namespace cavum
