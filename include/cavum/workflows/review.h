#pragma once

#include "cavum/storage/exam_file.h"

namespace cavum {

/// A proposal on the part of its image that lies round it, for a contact sheet.
struct ReviewTile {
  static constexpr int pixels = 192;

  Id outline = 0;
  std::string place;  ///< "Frame 12", with the sweep if there are several, or "Slice".
  Image image;        ///< Grey bytes, with square pixels.
  Polygon curve_px;
  std::optional<double> confidence;
  bool unsure = false;
};

/// The scan's proposals, the least sure first. Slices are cut from its newest voxel volume.
std::vector<ReviewTile> review_tiles(const ExamFile& file, const Exam& exam, Id scan,
                                     const Progress& progress = {});

}  // namespace cavum
