#pragma once

#include "cavum/formats/outlines.h"

namespace cavum {

/// 3D Slicer's closed curves.
std::vector<Outline> read_markups(const Path& path, Warnings& warnings);

struct Structure {
  std::string name;
  std::vector<Outline> outlines;
};

bool is_dicom(const Path& path);

/// The structures that have closed outlines.
std::vector<Structure> read_rtstruct(const Path& path);

}  // namespace cavum
