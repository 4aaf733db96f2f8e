#pragma once

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>

#include <memory>
#include <optional>
#include <span>

#include "cavum/core/image.h"
#include "cavum/formats/files.h"

// What every DICOM reader needs from DCMTK.
namespace cavum {

/// Long values, such as the pixels, stay on disk until they are asked for. A file that is cut within its
/// pixels comes without them.
std::unique_ptr<DcmFileFormat> load_dicom(const Path& path);

std::string text_of(DcmItem& item, const DcmTagKey& tag);
std::vector<DcmItem*> items_of(DcmItem& parent, const DcmTagKey& tag);

/// Empty unless all are finite. A private value of unknown type is one 32-bit integer or one double, by its
/// length.
std::vector<double> numbers_of(DcmItem& item, const DcmTagKey& tag);
std::optional<double> number_of(DcmItem& item, const DcmTagKey& tag);

/// Of grey pictures with 8 or 16 bits. Throws InputError for others.
ImageFormat grey_format_of(DcmDataset& data);

/// The decoded pixels of all frames, which live as long as `data`. Unused high bits are cleared.
std::span<const std::uint8_t> pixels_of(DcmDataset& data);

}  // namespace cavum
