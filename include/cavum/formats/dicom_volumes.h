#pragma once

#include "cavum/core/progress.h"
#include "cavum/core/voxels.h"
#include "cavum/formats/files.h"

// Volumes as scanners export them. read_volume() takes them all.
namespace cavum {

bool is_dicom(const Path& path);

/// True for a DICOM volume, a slice of a CT or MR series, and a vendor's private volume, which reading names.
bool is_scanner_volume(const Path& path);

/// True for a folder with DICOM files and no exam in it or below it.
bool is_dicom_folder(const Path& path);

struct DicomSeries {
  std::string name;  ///< Its number and description. No two in a folder have the same.
  std::vector<Path> files;
};

/// The series of parallel slices in a folder and below it, by name. Scouts and reports are passed over.
/// Files that cannot be read get a warning.
std::vector<DicomSeries> dicom_series_in(const Path& folder, Findings& findings,
                                         const Progress& progress = {});

/// The one whose name, or else number or part of its name, is `wanted`; or without that, the only one.
/// Throws InputError, with all their names, otherwise.
const DicomSeries& series_named(const std::vector<DicomSeries>& all, const std::string& wanted);

/// Sorted by position and rescaled. A gantry's tilt shears the grid. Uneven or missing slices are
/// interpolated, with a warning.
VoxelVolume read_series(const DicomSeries& series, Findings& findings, const Progress& progress = {});

}  // namespace cavum
