#pragma once

#include <span>

#include "cavum/core/outline.h"
#include "cavum/formats/table.h"

namespace cavum {

/// Outlines in LPS mm from a table, Slicer markups or a segmentation, or a DICOM RTSTRUCT. `structure` picks
/// one of several structures or segments; without it, the only one or the only stomach is taken.
std::vector<Outline> read_outlines(const Path& path, const std::string& structure, Findings& findings);

/// The names of an RTSTRUCT's outlined structures or a segmentation's segments; empty for the other formats.
std::vector<std::string> structure_names(const Path& path);

/// Those names if one of them has to be chosen, and otherwise none.
std::vector<std::string> structures_to_choose_from(const Path& path);

/// As Slicer's closed curves, in LPS.
void write_markups(const Path& path, std::span<const Outline> outlines);

/// As a table that read_outlines() reads.
OutputTable outline_table(std::span<const Outline> outlines);

}  // namespace cavum
