#pragma once

#include "cavum/calibration/spatial.h"
#include "cavum/formats/files.h"

namespace cavum {

/// A row for each view of a point: u_px, v_px, then m00 to m23, the upper three rows of probe to tracker.
std::vector<PointView> read_point_table(const Path& path, Findings& findings);

}  // namespace cavum
