#pragma once

#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/outlines.h"

namespace cavum {

/// 3D Slicer's closed curves.
std::vector<Outline> read_markups(const Path& path, Findings& findings);

/// Slicer's older table of points, as one closed curve.
Outline read_fcsv(const Path& path, Findings& findings);

/// The place in `names` of `wanted`; or without that, of the only name or the only stomach.
std::size_t chosen_structure(std::span<const std::string> names, const std::string& wanted,
                             Findings& findings);

struct Structure {
  std::string name;
  std::vector<Outline> outlines;
};

/// The structures that have closed outlines.
std::vector<Structure> read_rtstruct(const Path& path);

}  // namespace cavum
