#pragma once

#include <optional>

#include "cavum/core/patient.h"
#include "cavum/formats/files.h"

namespace cavum {

/// Whose a DICOM file is, and in which space its positions lie.
struct DicomOrigin {
  PatientRecord patient;
  std::string frame_uid;
};

/// Of a file or a folder. Empty if it is not DICOM.
std::optional<DicomOrigin> read_dicom_origin(const Path& path);

/// "Family, Given" for "Family^Given".
std::string readable_name(std::string_view dicom_name);

/// YYYY-MM-DD for YYYYMMDD; empty for anything else.
std::string readable_date(std::string_view dicom_date);

}  // namespace cavum
