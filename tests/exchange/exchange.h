#pragma once

#include "cavum/formats/file_kind.h"
#include "cavum/storage/exam_file.h"
#include "cli/command_line.h"
#include "support/cine.h"

namespace cavum {

class Exchange : public CommandLine {
 protected:
  /// Leaves the pixels or the document in `content`, if that is given.
  static nlohmann::json by_pydicom(const Path& file, const std::string& content = "") {
    return nlohmann::json::parse(
        output_of(fmt::format("/usr/bin/python3 -W ignore '{}/tests/exchange/describe_dicom.py' '{}' {}",
                              CAVUM_SOURCE_DIR, file.string(), content)));
  }

  Sweep sweep_in(const Path& path) { return read_recording(path, {}, findings).sweep; }

  /// Of all frames.
  std::string pixels_in(const Path& path) {
    const Recording recording = read_recording(path, {}, findings);
    std::string all;
    for (std::size_t frame = 0; frame < recording.sweep.frames.size(); ++frame)
      all += DicomBytes::raw(recording.next_image().bytes);
    return all;
  }

  static Exam exam_in(const Path& path) { return ExamFile(path, ExamFile::Access::read).load(); }

  Findings findings;
};

}  // namespace cavum
