#pragma once

#include "cavum/workflows/calibrating.h"

// The user's calibrations: one PLUS configuration for each probe and depth, in their data folder.
namespace cavum {

struct StoredCalibration {
  ProbeSetting setting;
  std::optional<double> error_mm;
  Path path;
};

/// By probe, then by depth.
std::vector<StoredCalibration> stored_calibrations();

/// As a PLUS configuration. Precondition: the run has a spatial calibration.
void write_calibration(const Path& path, const CalibrationRun& run, const std::string& probe = {},
                       double depth_cm = 0);

/// Each returns the stored file. One that it replaces is kept beside it, ending in ".old".
Path store_calibration(const CalibrationRun& run, const std::string& probe, double depth_cm);
Path import_calibration(const Path& config, const std::string& probe, double depth_cm);

}  // namespace cavum
