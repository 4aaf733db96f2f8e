#include <fmt/format.h>

#include <chrono>

#include "cavum/core/text.h"
#include "cavum/formats/dicom_origin.h"
#include "cavum/formats/dicom_volumes.h"
#include "dicom/dataset.h"

namespace cavum {

PatientRecord patient_of(DcmItem& data) {
  return {.name = unicode_of(data, DCM_PatientName),
          .id = unicode_of(data, DCM_PatientID),
          .id_issuer = unicode_of(data, DCM_IssuerOfPatientID),
          .birth_date = unicode_of(data, DCM_PatientBirthDate),
          .sex = unicode_of(data, DCM_PatientSex),
          .study_uid = unicode_of(data, DCM_StudyInstanceUID),
          .study_date = unicode_of(data, DCM_StudyDate),
          .study_time = unicode_of(data, DCM_StudyTime),
          .study_id = unicode_of(data, DCM_StudyID),
          .accession = unicode_of(data, DCM_AccessionNumber)};
}

std::optional<DicomOrigin> read_dicom_origin(const Path& path) {
  std::optional<DicomOrigin> origin;
  for (const Path& file : is_dicom_folder(path) ? files_below(path) : std::vector{path}) {
    try {
      if (!is_dicom(file)) continue;
      const auto loaded = load_dicom(file);
      DcmDataset& data = *loaded->getDataset();
      origin = {patient_of(data), text_of(data, DCM_FrameOfReferenceUID)};
      for (DcmItem* frame : items_of(data, DCM_ReferencedFrameOfReferenceSequence))
        origin->frame_uid = text_of(*frame, DCM_FrameOfReferenceUID);
      if (data.tagExists(DCM_Rows)) break;
    } catch (const InputError&) {
      continue;  // whoever reads it names the damage
    }
  }
  return origin;
}

std::string readable_name(std::string_view dicom_name) {
  for (const std::string_view script : split(dicom_name, '=')) {
    std::vector<std::string_view> parts = split(script, '^');
    std::erase_if(parts, [](std::string_view part) { return trimmed(part).empty(); });
    if (parts.size() == 1) return std::string(parts[0]);
    if (!parts.empty())
      return fmt::format("{}, {}", parts[0], fmt::join(parts.begin() + 1, parts.end(), " "));
  }
  return "";
}

std::string readable_date(std::string_view dicom_date) {
  if (dicom_date.size() != 8 || dicom_date.find_first_not_of("0123456789") != std::string_view::npos)
    return "";
  const auto number = static_cast<unsigned>(*parse_number(dicom_date));
  const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(number / 10000)),
                                         std::chrono::month(number / 100 % 100),
                                         std::chrono::day(number % 100)};
  return date.ok() && number >= 10000
             ? fmt::format("{}-{}-{}", dicom_date.substr(0, 4), dicom_date.substr(4, 2), dicom_date.substr(6))
             : "";
}

}  // namespace cavum
