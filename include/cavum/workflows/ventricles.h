#pragma once

#include "cavum/cardiac/ventricle.h"
#include "cavum/formats/table.h"
#include "cavum/storage/exam_file.h"

// The ventricles that are marked in an exam.
namespace cavum {

struct MeasuredVentricle {
  StoredVoxels stored;
  std::shared_ptr<const VoxelVolume> volume;
  Ventricle ventricle;  ///< Its warnings include those of the volume.
};

/// Each measured afresh from its marks, scan after scan. One that cannot be measured becomes a warning.
std::vector<MeasuredVentricle> measure_ventricles(const ExamFile& file, const Exam& exam, Findings& findings,
                                                  const Progress& progress = {});

/// A row for each frame of each, with the whole beat's results.
OutputTable ventricle_table(std::span<const MeasuredVentricle> ventricles);

/// A file for each frame, named like `path` with "-00", "-01" and so on. Returns the first.
Path write_ventricle_meshes(const Path& path, const Ventricle& ventricle);

/// From the columns x_mm, y_mm, z_mm and, unless all are on `frame`, frame.
std::vector<WallMark> read_wall_marks(const Path& path, int frame, Findings& findings);

}  // namespace cavum
