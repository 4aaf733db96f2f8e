#pragma once

#include "cavum/core/ecg.h"
#include "cavum/formats/files.h"

namespace cavum {

/// One signal of the record that this .hea file describes.
Ecg read_wfdb(const Path& header_path, std::size_t channel, Findings& findings);

}  // namespace cavum
