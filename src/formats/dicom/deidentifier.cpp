#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <QRegularExpression>

#include "cavum/core/text.h"
#include "cavum/formats/dicom_deidentifier.h"
#include "cavum/formats/limits.h"
#include "dicom/frames.h"
#include "dicom/writing.h"

namespace cavum {
namespace {

std::vector<std::string> folded_words(std::string_view text) {
  static const QRegularExpression gaps("[^\\p{L}\\p{N}]+");
  std::vector<std::string> words;
  for (const QString& word :
       QString::fromUtf8(QByteArrayView(text)).toCaseFolded().split(gaps, Qt::SkipEmptyParts))
    words.push_back(word.toStdString());
  return words;
}

/// Free text stays only under these tags, without which the object would lose its meaning.
bool is_needed_text(const DcmTagKey& tag) {
  return std::ranges::count(
             std::array{DCM_CodeValue, DCM_CodingSchemeDesignator, DCM_CodeMeaning, DCM_Manufacturer,
                        DCM_ManufacturerModelName, DCM_SoftwareVersions, DCM_RescaleType, DCM_ROIName,
                        DCM_SegmentLabel, DCM_SegmentAlgorithmName, DCM_StackID, DCM_ConvolutionKernel},
             tag) > 0;
}

bool is_dropped(const DcmTag& tag) {
  const Uint16 group = tag.getGroup();
  // The patient, the visit, the request, curves, overlays and signatures.
  return tag.isPrivate() || group == 0x0010 || group == 0x0012 || group == 0x0032 || group == 0x0038 ||
         group == 0x0400 || (group >= 0x5000 && group <= 0x50ff) || (group >= 0x6000 && group <= 0x60ff) ||
         group >= 0xfffa || (group == 0x0016 && tag.getElement() >= 0x70) ||  // where a camera was
         std::ranges::count(
             std::array{DCM_IconImageSequence, DCM_RequestAttributesSequence, DCM_InstitutionCodeSequence,
                        DCM_PersonIdentificationCodeSequence, DCM_OperatorIdentificationSequence,
                        DCM_ReferringPhysicianIdentificationSequence,
                        DCM_PerformingPhysicianIdentificationSequence,
                        DCM_PhysiciansOfRecordIdentificationSequence, DCM_AdmittingDiagnosesCodeSequence,
                        DCM_ReferencedPatientSequence, DCM_ContentSequence, DCM_TimezoneOffsetFromUTC,
                        DCM_ExtendedOffsetTable, DCM_ExtendedOffsetTableLengths},
             tag) > 0;
}

class DatasetCleaner {
 public:
  DatasetCleaner(std::map<std::string, std::string>& uids, NameScrubber scrubber)
      : uids_(uids), scrubber_(std::move(scrubber)) {}

  void clean(DcmItem& item) {
    for (unsigned long i = item.card(); i-- > 0;) {
      DcmElement* element = item.getElement(i);
      if (is_dropped(element->getTag()) || !clean(item, *element)) delete item.remove(i);
    }
  }

 private:
  /// It goes by the type, so that an attribute which nobody thought of is cleaned too. False to remove it.
  bool clean(DcmItem& item, DcmElement& element) {
    const DcmTagKey tag = element.getTag();
    const auto replace = [&](const std::string& text) {
      return element.getLength() == 0 || element.putString(text.c_str()).good();
    };
    switch (element.getVR()) {
      case EVR_SQ:
        for (DcmItem* inner : items_of(item, tag)) clean(*inner);
        return true;
      case EVR_UI:
        return replace(uid_instead_of(tag, text_of(item, tag)));
      case EVR_DA:
      case EVR_DT:
        return replace("19000101");
      case EVR_TM:
        return replace("000000");
      case EVR_PN:
      case EVR_AE:
      case EVR_AS:
      case EVR_UR:
        return replace("");
      case EVR_LO:
      case EVR_SH:
      case EVR_ST:
      case EVR_LT:
      case EVR_UT:
      case EVR_UC:
        return replace(is_needed_text(tag) ? scrubber_(unicode_of(item, tag), "Removed") : "Removed");
      case EVR_CS:
        return tag == DCM_ContentLabel ? replace("REMOVED") : true;
      case EVR_UN:
      case EVR_UNKNOWN:
      case EVR_UNKNOWN2B:
      case EVR_OB:
        return tag == DCM_PixelData;
      default:
        return true;
    }
  }

  std::string uid_instead_of(const DcmTagKey& tag, const std::string& uid) {
    if (uid.starts_with("1.2.840.10008.") || tag == DCM_SOPClassUID || tag == DCM_ReferencedSOPClassUID)
      return uid;
    return uids_.try_emplace(uid, new_uid()).first->second;
  }

  std::map<std::string, std::string>& uids_;
  NameScrubber scrubber_;
};

/// Voxels and masks. Any other picture may be of a screen, such as a dose report or a vendor's 3D preview.
bool shows_no_screen(DcmDataset& data) {
  const std::string sop_class = text_of(data, DCM_SOPClassUID);
  return (data.tagExists({0x3001, 0x1001}) && data.tagExists({0x3001, 0x1003})) ||
         std::ranges::count(
             std::array<const char*, 7>{UID_CTImageStorage, UID_EnhancedCTImageStorage, UID_MRImageStorage,
                                        UID_EnhancedMRImageStorage, UID_EnhancedUSVolumeStorage,
                                        UID_SegmentationStorage, UID_RTDoseStorage},
             sop_class) > 0;
}

/// Uncompressed, since a code stream may carry comments.
void replace_pixels(DcmDataset& data, const ImageFormat& format, std::size_t count,
                    const std::function<Image()>& next_image) {
  limits::require(real(format.bytes() * count) / 1e9, 4, "GB of uncompressed pictures");
  limits::require_memory(2 * real(format.bytes() * count));
  std::vector<std::uint8_t> bytes;
  bytes.reserve(format.bytes() * count);
  for (std::size_t frame = 0; frame < count; ++frame)
    std::ranges::copy(next_image().bytes, std::back_inserter(bytes));
  if (DcmXfer(data.getOriginalXfer()).isLossy()) put(data, {{DCM_LossyImageCompression, "01"}});
  data.findAndDeleteElement(DCM_PixelData);
  if (bytes_per_sample(format.type) == 1) {
    data.putAndInsertUint8Array(DCM_PixelData, bytes.data(), bytes.size());
  } else {
    data.putAndInsertUint16Array(DCM_PixelData, reinterpret_cast<const Uint16*>(bytes.data()),
                                 bytes.size() / 2);
  }
}

void describe_pictures(DcmDataset& data, const ImageFormat& format) {
  const std::size_t bits = 8 * bytes_per_sample(format.type);
  put(data, {{DCM_SamplesPerPixel, std::to_string(format.channels)},
             {DCM_PhotometricInterpretation, format.channels == 1 ? "MONOCHROME2" : "RGB"},
             {DCM_BitsAllocated, std::to_string(bits)},
             {DCM_BitsStored, std::to_string(bits)},
             {DCM_HighBit, std::to_string(bits - 1)}});
  if (format.channels > 1) put(data, {{DCM_PlanarConfiguration, "0"}});
  for (Uint16 palette = 0x1101; palette <= 0x1223; ++palette) data.findAndDeleteElement({0x0028, palette});
}

}  // namespace

void NameScrubber::add(std::string_view identifying) {
  for (const std::string& word : folded_words(identifying)) {
    if (word.size() >= 2) words_.push_back(word);
  }
}

std::string NameScrubber::operator()(const std::string& text, const std::string& instead) const {
  for (const std::string& word : folded_words(text)) {
    const auto shows = [&](const std::string& name) {
      return name.size() >= 4 ? word.find(name) != std::string::npos : word == name;
    };
    if (std::ranges::any_of(words_, shows)) return instead;
  }
  return text;
}

void DicomDeidentifier::copy(const Path& from, const Path& to, const std::optional<Recording>& pictures) {
  const auto file = load_dicom(from);
  DcmDataset& data = *file->getDataset();
  if (data.tagExists(DCM_EncapsulatedDocument) || data.tagExists(DCM_ContentSequence) ||
      data.tagExists(DCM_DirectoryRecordSequence))
    throw InputError(
        "It is a report or an index, whose text cannot be cleaned. Make it again from a de-identified exam.");
  if (!pictures && text_of(data, DCM_BurnedInAnnotation) == "YES")
    throw InputError(
        "It says that text is burned into its voxels, where it cannot be found. Export it without.");
  if (!pictures && data.tagExists(DCM_Rows) && !shows_no_screen(data))
    throw InputError(
        "It is a screenshot, or a private volume with one, and may show a name anywhere. Leave it out.");
  // Philips's Cartesian volumes keep their third axis in private numbers.
  const auto depth = number_of(data, {0x3001, 0x1001}), depth_step = number_of(data, {0x3001, 0x1003});
  if (pictures) {
    replace_pixels(data, pictures->sweep.format, pictures->sweep.frames.size(), pictures->next_image);
    describe_pictures(data, pictures->sweep.format);
  } else if (DcmXfer(data.getOriginalXfer()).isEncapsulated() && data.tagExists(DCM_Rows)) {
    DicomFrames frames(data);
    replace_pixels(data, grey_format_of(data), frames.count(),
                   [&, frame = std::size_t{0}]() mutable { return frames.read(frame++); });
  } else if (data.tagExists(DCM_Rows) && !data.tagExists(DCM_PixelData)) {
    throw InputError("Its pixels are missing or cut short. Export it again.");
  }
  const PatientRecord patient = patient_of(data);
  NameScrubber scrubber;
  for (const std::string& text : {patient.name, patient.id, patient.accession, patient.birth_date})
    scrubber.add(text);
  DatasetCleaner(uids_, scrubber).clean(data);
  const std::string code =
      codes_
          .try_emplace(patient.id + '\n' + patient.name,
                       codes_.empty() ? code_ : fmt::format("{}-{}", code_, codes_.size() + 1))
          .first->second;
  put(data, {{DCM_SpecificCharacterSet, "ISO_IR 192"},
             {DCM_PatientName, fitted(code, 64)},
             {DCM_PatientID, fitted(code, 64)},
             {DCM_PatientBirthDate, ""},
             {DCM_PatientSex, ""},
             {DCM_AccessionNumber, ""},
             {DCM_StudyID, ""},
             {DCM_StudyDate, ""},
             {DCM_StudyTime, ""},
             {DCM_PatientIdentityRemoved, "YES"},
             {DCM_DeidentificationMethod, "Cavum: names, text, dates, UIDs and private tags"}});
  if (text_of(data, DCM_SOPInstanceUID).empty()) put(data, {{DCM_SOPInstanceUID, new_uid()}});
  if (depth && depth_step && !pictures) {
    data.putAndInsertString(DcmTag(0x3001, 0x0010, EVR_LO), "Philips 3D");
    data.putAndInsertString(DcmTag(0x3001, 0x1001, EVR_UL), decimals({*depth}).c_str());
    data.putAndInsertFloat64(DcmTag(0x3001, 0x1003, EVR_FD), *depth_step);
  }
  // A file of its own, so that nothing of the old preamble or header comes along.
  DcmFileFormat clean(file->getAndRemoveDataset(), OFFalse);
  save_dicom(clean, to);
}

}  // namespace cavum
