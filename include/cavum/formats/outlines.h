#pragma once

#include <span>

#include "cavum/core/outline.h"
#include "cavum/formats/table.h"

namespace cavum {

/// Outlines in LPS mm from a table, Slicer markups (.json) or a DICOM RTSTRUCT. `structure` picks one of an
/// RTSTRUCT's structures; without it, the only one or the only stomach is taken.
std::vector<Outline> read_outlines(const Path& path, const std::string& structure, Warnings& warnings);

/// The names of an RTSTRUCT's outlined structures; empty for the other formats.
std::vector<std::string> structure_names(const Path& path);

/// As a table that read_outlines() reads.
OutputTable outline_table(std::span<const Outline> outlines);

}  // namespace cavum
