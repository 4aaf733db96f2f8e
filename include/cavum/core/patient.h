#pragma once

#include <string>

namespace cavum {

/// How a hospital knows a subject and a visit, in DICOM's own forms. What is unknown is blank.
struct PatientRecord {
  std::string name;  ///< Family^Given
  std::string id, id_issuer, birth_date, sex;
  std::string study_uid, study_date, study_time, study_id, accession;
  bool operator==(const PatientRecord&) const = default;
};

}  // namespace cavum
