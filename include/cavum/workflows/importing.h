#pragma once

#include "cavum/core/emptying_record.h"
#include "cavum/workflows/commands.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/pose_table.h"
#include "cavum/storage/exam_file.h"

namespace cavum {

struct ImportOptions {
  PlusConfig config;
  std::string structure;  ///< Of an RTSTRUCT or a segmentation.
  PoseChoices poses;
  std::string series;  ///< Of a DICOM folder.
};

/// Files that were picked together.
struct ImportRequest {
  std::vector<Path> paths;
  Path config;
  ImportOptions options;
  Warnings warnings;  ///< From getting the files.
};

/// Moves a configuration and a table of poses from the request's paths to their own places, and returns the
/// kinds of those that stay. A folder of exams counts as a table. Throws InputError if they do not go
/// together.
std::vector<FileKind> sort_request(ImportRequest& request, const Progress& progress = {});

/// The request's files, with a study's folder taken apart, and each ECG after its recording.
std::vector<Path> in_reading_order(const ImportRequest& request);

/// What a file brings to an exam.
struct Imported {
  std::optional<StoredSweep> sweep;
  std::vector<Outline> outlines;
  std::optional<EmptyingRecord> record;
  Warnings warnings;
  std::optional<StoredVoxels> voxels;
  std::optional<Ecg> ecg;  ///< These two go to the scan's newest recording of a rotating probe.
  std::vector<double> r_peaks_s;
  std::optional<PatientRecord> patient;  ///< From DICOM.
  std::string frame_uid;                 ///< Of an RTSTRUCT's outlines.
};

/// What importing these pictures with `options.poses` would give.
PoseReview preview_poses(const Path& pictures, const ImportOptions& options, const Progress& progress = {});

/// The slow half of an import: reads a sweep, a picture, a volume, outlines or one record's table, and stores
/// any pictures in `exam_file`. The exam does not change until add_imported().
Imported read_for_import(ExamFile& exam_file, const Path& path, const ImportOptions& options,
                         const Progress& progress = {});

/// read_for_import() for a sorted request. Without a configuration, a sweep that needs one takes the only one
/// in its folder, with a warning that says so.
std::vector<Imported> read_files_for_import(ExamFile& exam_file, ImportRequest request, Warnings& warnings,
                                            const Progress& progress = {});

/// The warning, if there is one, that `imported` is of another patient than the exam.
Warnings patient_mismatch(const Exam& exam, const Imported& imported);

/// Adds to `scan`, or to a new scan at `minute`, and returns that scan. A record makes a scan of each point.
Id add_imported(Exam& exam, const Imported& imported, std::optional<Id> scan,
                std::optional<double> minute = {});

/// Opens an exam, or makes it if it does not exist, and lets `work` change it as one transaction.
/// A new exam appears whole or not at all.
void change_exam(const Path& path, const std::function<void(ExamFile&, Exam&)>& work);

}  // namespace cavum
