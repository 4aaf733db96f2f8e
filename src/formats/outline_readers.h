#pragma once

#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/outlines.h"

namespace cavum {

/// 3D Slicer's closed curves.
std::vector<Outline> read_markups(const Path& path, Warnings& warnings);

struct Structure {
  std::string name;
  std::vector<Outline> outlines;
};

/// The structures that have closed outlines.
std::vector<Structure> read_rtstruct(const Path& path);

}  // namespace cavum
