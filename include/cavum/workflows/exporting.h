#pragma once

#include "cavum/formats/files.h"
#include "cavum/workflows/measuring.h"

// An exam for other tools. Each function throws InputError if the exam has nothing of the kind.
namespace cavum {

/// As Slicer markups if the name ends in .json, and otherwise as a table. Returns the number of points.
std::size_t export_outlines(const Path& path, const Exam& exam, Id scan);

/// As a Slicer segmentation, on the grid of the scan's voxel volume if that holds the whole organ.
void export_segmentation(const Path& path, const Exam& exam, Id scan, Findings& findings,
                         const Progress& progress = {});

/// The sweeps of one scan or of all as PLUS sequences, with the configurations that calibrate them.
std::vector<Path> export_sweeps(const Path& folder, const ExamFile& file, const Exam& exam,
                                std::optional<Id> scan, const Progress& progress = {});

/// Ultrasound volumes, segmentations and measurements, and `pdf` unless it is empty. They are filed under the
/// study that the exam's pictures came from, or else under one of its own.
std::vector<Path> export_dicom(const Path& folder, const ExamFile& file, const Exam& exam,
                               const std::string& name, const ExamVolumes& volumes, std::string_view pdf,
                               Findings& findings, const Progress& progress = {});

/// Under whose name and number export_dicom() files it.
PatientRecord filed_under(const Exam& exam, const std::string& name);

}  // namespace cavum
