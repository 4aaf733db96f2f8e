#pragma once

#include "cavum/workflows/commands.h"
#include "cavum/reconstruction/reconstruct.h"
#include "cavum/storage/exam_file.h"

// Voxel volumes from sweeps in files or in an exam.
namespace cavum {

SweepSource sweep_source(const Path& path, const PlusConfig& config, Warnings& warnings);

/// `file` must outlive them.
SweepSource sweep_source(const ExamFile& file, const StoredSweep& stored);
std::vector<SweepSource> sweep_sources(const ExamFile& file, const Exam& exam, Id scan);

/// `settings` with the configuration's grid where they give none. Another spacing keeps its extent in mm.
ReconstructionSettings with_grid_of(const PlusConfig& config, ReconstructionSettings settings);

/// Stores the voxels of a reconstruction of `scan`. The exam does not change until add_voxels().
StoredVoxels store_reconstruction(ExamFile& file, const Exam& exam, Id scan,
                                  const ReconstructionSettings& settings, const Reconstruction& result,
                                  const Progress& progress = {});

/// Changes with the place of any of the scan's pictures.
std::string sweeps_fingerprint(const Exam& exam, Id scan);

/// Those of its making, and one if the scan's sweeps or their calibration have changed since.
Warnings warnings_of(const Exam& exam, const StoredVoxels& voxels);

}  // namespace cavum
