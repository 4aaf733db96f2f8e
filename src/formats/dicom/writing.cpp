#include "dicom/writing.h"

#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/format.h>

#include <QCryptographicHash>
#include <QDateTime>
#include <QUuid>

#include "cavum/core/version.h"

namespace cavum {
namespace {

/// Under the root that the standard gives to UUIDs, as one decimal number.
std::string uid_from(const QUuid& uuid) {
  QByteArray bytes = uuid.toRfc4122();
  std::string digits;
  while (bytes.count('\0') < bytes.size()) {
    int rest = 0;
    for (char& byte : bytes) {
      rest = rest * 256 + static_cast<unsigned char>(byte);
      byte = static_cast<char>(rest / 10);
      rest %= 10;
    }
    digits.insert(digits.begin(), static_cast<char>('0' + rest));
  }
  return "2.25." + digits;
}

}  // namespace

std::string new_uid() { return uid_from(QUuid::createUuid()); }

std::string uid_for(std::string_view text) {
  return uid_from(QUuid::createUuidV5(QUuid("{6f1d0c52-8a47-4be3-9c35-d27e5a90b418}"),
                                      QByteArrayView(text).toByteArray()));
}

DicomStudy new_study(bool simulated) {
  return {{.name = simulated ? "Simulated" : "", .id = simulated ? "SIMULATED" : "", .study_uid = new_uid()},
          simulated};
}

Code own_code(const std::string& value, const std::string& meaning) { return {value, "99CAVUM", meaning}; }

Code code_of(Organ organ) {
  const std::array<Code, 5> codes{{{"69695003", "SCT", "Stomach"},
                                   {"89837001", "SCT", "Bladder"},
                                   {"28231008", "SCT", "Gallbladder"},
                                   {"64033007", "SCT", "Kidney"},
                                   {"91723000", "SCT", "Anatomical Structure"}}};
  return codes.at(static_cast<std::size_t>(organ));
}

DcmItem& put(DcmItem& item, Attributes attributes) {
  for (const auto& [tag, value] : attributes) {
    if ((value.empty() ? item.insertEmptyElement(tag) : item.putAndInsertString(tag, value.c_str())).bad())
      throw std::logic_error(fmt::format("{} cannot be set.", DcmTag(tag).getTagName()));
  }
  return item;
}

DcmItem& add_item(DcmItem& parent, const DcmTagKey& sequence, Attributes attributes) {
  constexpr long appended = -2;
  DcmItem* item = nullptr;
  if (parent.findOrCreateSequenceItem(sequence, item, appended).bad()) throw std::bad_alloc();
  return put(*item, attributes);
}

DcmItem& add_code(DcmItem& parent, const DcmTagKey& sequence, const Code& code) {
  return add_item(parent, sequence,
                  {{DCM_CodeValue, code.value},
                   {DCM_CodingSchemeDesignator, code.scheme},
                   {DCM_CodeMeaning, fitted(code.meaning, 64)}});
}

DcmItem& add_reference(DcmItem& parent, const DcmTagKey& sequence, const DicomReference& reference) {
  return add_item(parent, sequence,
                  {{DCM_ReferencedSOPClassUID, reference.class_uid},
                   {DCM_ReferencedSOPInstanceUID, reference.instance_uid}});
}

std::string decimals(std::initializer_list<double> values) {
  return fmt::format("{:.9g}", fmt::join(values, "\\"));
}

std::string fitted(std::string text, std::size_t bytes) {
  std::ranges::replace_if(text, [](unsigned char c) { return c == '\\' || c < ' '; }, ' ');
  while (bytes > 0 && bytes < text.size() && (text[bytes] & 0xc0) == 0x80) --bytes;
  return text.substr(0, bytes);
}

DicomReference begin_object(DcmDataset& data, const char* class_uid, const char* modality,
                            const DicomFiling& filing) {
  prepare_dcmtk();
  DicomReference made{class_uid, new_uid(), new_uid()};
  const PatientRecord& patient = filing.study.patient;
  const QDateTime now = QDateTime::currentDateTime();
  put(data,
      {{DCM_SpecificCharacterSet, "ISO_IR 192"},
       {DCM_SOPClassUID, class_uid},
       {DCM_SOPInstanceUID, made.instance_uid},
       {DCM_PatientName, fitted(patient.name, patient.name.find('=') == std::string::npos ? 64 : 194)},
       {DCM_PatientID, fitted(patient.id, 64)},
       {DCM_PatientBirthDate, patient.birth_date},
       {DCM_PatientSex, patient.sex},
       {DCM_StudyInstanceUID, patient.study_uid},
       {DCM_StudyDate, patient.study_date},
       {DCM_StudyTime, patient.study_time},
       {DCM_StudyID, fitted(patient.study_id, 16)},
       {DCM_AccessionNumber, fitted(patient.accession, 16)},
       {DCM_ReferringPhysicianName, ""},
       {DCM_Modality, modality},
       {DCM_SeriesInstanceUID, made.series_uid},
       {DCM_SeriesNumber, std::to_string(filing.series_number)},
       {DCM_SeriesDescription, fitted((filing.study.simulated ? "SIMULATED " : "") + filing.description, 64)},
       {DCM_InstanceNumber, "1"},
       {DCM_ContentDate, now.toString("yyyyMMdd").toStdString()},
       {DCM_ContentTime, now.toString("HHmmss").toStdString()},
       {DCM_Manufacturer, "Cavum"},
       {DCM_ManufacturerModelName, "Cavum"},
       {DCM_DeviceSerialNumber, "0"},
       {DCM_SoftwareVersions, std::string(program_version())},
       {DCM_ContentQualification, "RESEARCH"}});
  if (!patient.id_issuer.empty()) put(data, {{DCM_IssuerOfPatientID, fitted(patient.id_issuer, 64)}});
  return made;
}

DcmItem& begin_frames(DcmDataset& data, const Grid& grid,
                      std::initializer_list<std::pair<DcmTagKey, DcmTagKey>> dimensions) {
  if (std::max(grid.size[0], grid.size[1]) > 65535)
    throw InputError("DICOM holds at most 65535 voxels along a row. Write NRRD instead.");
  put(data, {{DCM_Columns, std::to_string(grid.size[0])},
             {DCM_Rows, std::to_string(grid.size[1])},
             {DCM_SamplesPerPixel, "1"},
             {DCM_PhotometricInterpretation, "MONOCHROME2"},
             {DCM_PixelRepresentation, "0"},
             {DCM_LossyImageCompression, "00"},
             {DCM_PositionReferenceIndicator, ""}});
  const std::string organisation = new_uid();
  add_item(data, DCM_DimensionOrganizationSequence, {{DCM_DimensionOrganizationUID, organisation}});
  for (const auto& [value, group] : dimensions) {
    DcmItem& index =
        add_item(data, DCM_DimensionIndexSequence, {{DCM_DimensionOrganizationUID, organisation}});
    index.putAndInsertTagKey(DCM_DimensionIndexPointer, value);
    index.putAndInsertTagKey(DCM_FunctionalGroupPointer, group);
  }
  DcmItem& shared = add_item(data, DCM_SharedFunctionalGroupsSequence);
  const Vec3 spacing = grid.spacing_mm(), along = normalized(grid.space_from_voxel.x),
             down = normalized(grid.space_from_voxel.y);
  add_item(shared, DCM_PixelMeasuresSequence,
           {{DCM_PixelSpacing, decimals({spacing.y, spacing.x})},
            {DCM_SliceThickness, decimals({spacing.z})},
            {DCM_SpacingBetweenSlices, decimals({spacing.z})}});
  add_item(shared, DCM_PlaneOrientationSequence,
           {{DCM_ImageOrientationPatient, decimals({along.x, along.y, along.z, down.x, down.y, down.z})}});
  return shared;
}

void put_plane_position(DcmItem& frame, const Grid& grid, int z) {
  const Vec3 at = grid.position(0, 0, z);
  add_item(frame, DCM_PlanePositionSequence, {{DCM_ImagePositionPatient, decimals({at.x, at.y, at.z})}});
}

int slice_along_normal(const Grid& grid, int index) {
  return determinant(grid.space_from_voxel) > 0 ? index : grid.size[2] - 1 - index;
}

void save_dicom(DcmFileFormat& file, const Path& path, E_TransferSyntax coding) {
  OutputFile output(path);
  output.keep_private();
  if (const OFCondition status = file.saveFile(output.path().c_str(), coding, EET_ExplicitLength,
                                               EGL_withoutGL, EPD_withoutPadding, 0, 0, EWM_createNewMeta);
      status.bad())
    throw InputError(fmt::format("{}: Cannot be written: {}. Check that the disk has room.", path.string(),
                                 status.text()));
  output.commit();
}

void write_dicom_pdf(const Path& path, std::string_view pdf, const DicomFiling& filing) {
  DcmFileFormat file;
  DcmDataset& data = *file.getDataset();
  begin_object(data, UID_EncapsulatedPDFStorage, "DOC", filing);
  put(data, {{DCM_ConversionType, "WSD"},
             {DCM_AcquisitionDateTime, ""},
             {DCM_BurnedInAnnotation, "YES"},
             {DCM_DocumentTitle, filing.description},
             {DCM_ConceptNameCodeSequence, ""},
             {DCM_MIMETypeOfEncapsulatedDocument, "application/pdf"},
             {DCM_EncapsulatedDocumentLength, std::to_string(pdf.size())}});
  data.putAndInsertUint8Array(DCM_EncapsulatedDocument, reinterpret_cast<const Uint8*>(pdf.data()),
                              pdf.size());
  save_dicom(file, path);
}

}  // namespace cavum
