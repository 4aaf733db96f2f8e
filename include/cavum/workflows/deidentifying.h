#pragma once

#include "cavum/formats/files.h"
#include "cavum/storage/exam_file.h"

// Copies without the patient's identity. The original never changes.
namespace cavum {

struct Deidentification {
  std::string code;                        ///< Stands for the subject. Empty: a random one.
  std::optional<EchoRegion::Clip> region;  ///< Of the pixels to keep, instead of each sweep's echo region.
  /// Pictures whose echo region is not known may show a name anywhere, so they are blanked unless this is
  /// set.
  bool keep_unknown_pictures = false;
};

/// Such as "Anon-7F3K2Q".
std::string random_code();

/// Throws InputError if `to` exists.
void deidentify_exam(const ExamFile& file, const Exam& exam, const Path& to, Deidentification how,
                     Findings& findings, const Progress& progress = {});

/// An exam becomes an exam; DICOM files, sweeps and folders of them become files in the folder `to`.
std::vector<Path> deidentify(std::span<const Path> inputs, const Path& to, Deidentification how,
                             Findings& findings, const Progress& progress = {});

}  // namespace cavum
