#pragma once

#include "cavum/core/progress.h"
#include "cavum/core/sweep.h"
#include "cavum/formats/files.h"

// The readers behind read_recording(), which places their frames in space.
namespace cavum {

/// Of a DICOM picture or cine; 0 for any other file.
std::size_t dicom_picture_frames(const Path& path);
Recording read_dicom_pictures(const Path& path, Warnings& warnings);

/// A folder's flat DICOM pictures in the order of their taking. Empty if it holds a CT or MR series.
std::vector<Path> dicom_pictures_in(const Path& folder, const Progress& progress);
/// Its ultrasound files, unless they are single pictures of one size and scale.
std::vector<Path> separate_ultrasound_files(const Path& folder);

/// In the order of a sweep. Empty unless `folder` is a folder of pictures.
std::vector<Path> pictures_in(const Path& folder, const Progress& progress = {});
Recording read_picture_folder(const Path& folder, const std::vector<Path>& files, Warnings& warnings,
                              const Progress& progress);

/// A .sw file, or the .sxi beside it.
bool is_stradwin(const Path& path);
Recording read_stradwin(const Path& path, Warnings& warnings);

/// An acquisition's .fts or .fp file, or its folder.
bool is_custusx(const Path& path);
Recording read_custusx(const Path& path);

}  // namespace cavum
