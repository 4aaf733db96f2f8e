#pragma once

#include <fmt/core.h>

#include "cavum/formats/files.h"
#include "support/dicom_bytes.h"

namespace cavum {

/// Smooth, and different in each frame and channel.
inline std::string ramps(int frames, int channels = 1) {
  std::string bytes;
  for (int i = 0; i < frames * 48 * 64 * channels; ++i)
    bytes += static_cast<char>(10 + i / channels % 64 + i / channels / 64 % 48 +
                               i / (channels * 48 * 64) % 8 * 9 + i % channels * 30);
  return bytes;
}

/// 64 x 48 pixels of 0.5 mm, whose echo region leaves a border of 8 for text.
inline DicomBytes cine(int frames, const std::string& name = "M\xfcller^J\xf6rg",
                       const std::string& study = "1.2.3.77") {
  DicomBytes file = DicomBytes::ultrasound(64, 48, {DicomBytes::region({8, 8, 55, 39}, 0.05)});
  file.put(0x00080005, "CS", "ISO_IR 100").put(0x00080020, "DA", "20250314").put(0x00100010, "PN", name);
  file.put(0x00100020, "LO", "ID-" + study).put(0x0020000d, "UI", study).put(0x0020000e, "UI", study + ".1");
  file.put(0x00080018, "UI", study + ".1.1")
      .put(0x00181063, "DS", "40")
      .put(0x00280008, "IS", std::to_string(frames));
  return file.put(0x7fe00010, "OB", ramps(frames));
}

/// A CT of 3 slices named Native, and one of 5 named Venous.
inline void write_two_series(const Path& folder) {
  for (int slice = 0; slice < 8; ++slice) {
    DicomBytes file;
    file.grey(4, 4, 16).put(0x00080060, "CS", "CT").put(0x0008103e, "LO", slice < 3 ? "Native" : "Venous");
    file.put(0x0020000e, "UI", slice < 3 ? "1.2" : "1.3")
        .put(0x00200032, "DS", fmt::format("0\\0\\{}", slice));
    file.put(0x00200037, "DS", R"(1\0\0\0\1\0)")
        .put(0x00280030, "DS", "1\\1")
        .put(0x7fe00010, "OW", std::string(32, '\1'));
    write_bytes(folder / fmt::format("{}.dcm", slice), file.file());
  }
}

}  // namespace cavum
