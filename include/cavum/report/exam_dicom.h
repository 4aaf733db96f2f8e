#pragma once

#include "cavum/formats/pacs.h"
#include "cavum/storage/exam_file.h"

// An exam's results and its report, as DICOM.
namespace cavum {

/// export_dicom(), with the report as a PDF.
std::vector<Path> write_exam_dicom(const Path& folder, const ExamFile& file, const Exam& exam,
                                   const std::string& name, Findings& findings,
                                   const Progress& progress = {});

/// Returns the number of objects that the PACS has taken.
std::size_t send_exam(const Pacs& pacs, const ExamFile& file, const Exam& exam, const std::string& name,
                      Findings& findings, const Progress& progress = {});

}  // namespace cavum
