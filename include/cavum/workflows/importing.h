#pragma once

#include "cavum/core/emptying_record.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/pose_table.h"
#include "cavum/storage/exam_file.h"
#include "cavum/workflows/commands.h"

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
  Findings findings;               ///< From getting the files.
  std::map<Path, FileKind> kinds;  ///< Of the files that have been looked at.
  /// The time of a new scan. With one for each path, each makes a scan of its own.
  std::vector<double> minutes;
};

/// Moves a configuration and a table of poses from the request's paths to their own places, and returns the
/// kinds of those that stay. A folder of exams counts as a table. Throws InputError if they do not go
/// together.
std::vector<FileKind> sort_request(ImportRequest& request, const Progress& progress = {});

/// What a file brings to an exam.
struct Imported {
  std::optional<StoredSweep> sweep;
  std::vector<Outline> outlines;
  std::optional<EmptyingRecord> record;
  Findings findings;
  std::optional<StoredVoxels> voxels;
  std::optional<Ecg> ecg;  ///< These two go to the scan's newest recording of a rotating probe.
  std::vector<double> r_peaks_s;
  std::optional<PatientRecord> patient;  ///< From DICOM.
  std::string frame_uid;                 ///< Of an RTSTRUCT's outlines.
  Path path;
};

/// What importing these pictures with `options.poses` would give.
PoseReview preview_poses(const Path& pictures, const ImportOptions& options, const Progress& progress = {});

/// The slow half of an import, for a sorted request: reads sweeps, images, volumes, outlines or one record's
/// table, and stores any images in `exam_file`. A study's folder is taken apart. Without a configuration, a
/// sweep that needs one takes the only one in its folder, with a finding that says so. The exam does not
/// change yet.
std::vector<Imported> read_for_import(ExamFile& exam_file, ImportRequest request,
                                      const Progress& progress = {});

/// The quick half. It adds to `scan`, or to new scans at the request's minutes, and returns the last scan.
/// `findings` takes those of the request and of each file.
std::optional<Id> add_imports(Exam& exam, const ImportRequest& request, std::span<const Imported> imports,
                              std::optional<Id> scan, Findings& findings);

/// Adds to `scan`, or to a new scan at `minute`, and returns that scan. A record makes a scan of each point.
Id add_imported(Exam& exam, const Imported& imported, std::optional<Id> scan,
                std::optional<double> minute = {});

/// Opens an exam, or makes it if it does not exist, and lets `work` change it as one transaction.
/// A new exam appears whole or not at all.
void change_exam(const Path& path, const std::function<void(ExamFile&, Exam&)>& work);

}  // namespace cavum
