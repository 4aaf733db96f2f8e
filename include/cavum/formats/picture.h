#pragma once

#include "cavum/core/sweep.h"
#include "cavum/formats/files.h"

namespace cavum {

/// By the extension: PNG, JPEG, BMP, PGM or PPM.
bool is_picture_file(const Path& path);

/// A sweep of one frame, without pose or calibration.
Recording read_picture(const Path& path);

/// Of bytes, grey or RGB, in the format of the extension.
void write_picture(const Path& path, const Image& image);

}  // namespace cavum
