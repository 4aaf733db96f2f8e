#include "dicom.h"

#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>
#include <dcmtk/oflog/oflog.h>
#include <fmt/core.h>

#include <cstring>
#include <mutex>

#include "cavum/core/memory.h"
#include "cavum/core/text.h"
#include "cavum/formats/dicom_volumes.h"

namespace cavum {

bool is_dicom(const Path& path) {
  if (extension_of(path) == ".dcm") return true;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;  // a pipe can be read only once
  std::array<char, 132> start{};
  open_for_reading(path).read(start.data(), start.size());
  return std::string_view(start.data() + 128, 4) == "DICM";
}

std::unique_ptr<DcmFileFormat> load_dicom(const Path& path) {
  static std::once_flag prepared;
  std::call_once(prepared, [] {
    OFLog::configure(OFLogger::OFF_LOG_LEVEL);
    // A contour of over 64 kB does not fit its explicit type, and is stored as unknown.
    dcmEnableUnknownVRConversion.set(OFTrue);
    DcmRLEDecoderRegistration::registerCodecs();
    DJDecoderRegistration::registerCodecs();
    DJLSDecoderRegistration::registerCodecs();
  });
  open_for_reading(path);
  auto file = std::make_unique<DcmFileFormat>();
  const OFCondition status = file->loadFile(path.c_str());
  if (status.good()) return file;
  file = std::make_unique<DcmFileFormat>();
  if (file->loadFileUntilTag(path.c_str(), EXS_Unknown, EGL_noChange, DCM_MaxReadLength, ERM_autoDetect,
                             DCM_PixelData)
          .bad() ||
      !file->getDataset()->tagExists(DCM_Rows))
    throw InputError(fmt::format("The DICOM file is damaged ({}). Export it again.", status.text()));
  return file;
}

std::string text_of(DcmItem& item, const DcmTagKey& tag) {
  const char* value = nullptr;
  return item.findAndGetString(tag, value).good() && value != nullptr ? std::string(trimmed(value)) : "";
}

std::vector<DcmItem*> items_of(DcmItem& parent, const DcmTagKey& tag) {
  std::vector<DcmItem*> items;
  for (DcmItem* item = nullptr; parent.findAndGetSequenceItem(tag, item, std::ssize(items)).good();)
    items.push_back(item);
  return items;
}

std::vector<double> numbers_of(DcmItem& item, const DcmTagKey& tag) {
  DcmElement* element = nullptr;
  if (item.findAndGetElement(tag, element).bad() || element->getLength() == 0) return {};
  std::vector<double> numbers;
  Uint8* bytes = nullptr;
  if (const DcmEVR type = element->getVR();
      type != EVR_UN && type != EVR_UNKNOWN && type != EVR_UNKNOWN2B && type != EVR_OB) {
    OFString text;
    element->getOFStringArray(text);
    std::string spaced = text.c_str();
    std::ranges::replace(spaced, '\\', ' ');
    numbers = parse_numbers(spaced).value_or(numbers);
  } else if (element->getUint8Array(bytes).good() && element->getLength() == sizeof(double)) {
    std::memcpy(&numbers.emplace_back(), bytes, sizeof(double));
  } else if (std::uint32_t whole = 0; bytes != nullptr && element->getLength() == sizeof whole) {
    std::memcpy(&whole, bytes, sizeof whole);
    numbers.push_back(whole);
  }
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); })
             ? numbers
             : std::vector<double>();
}

std::optional<double> number_of(DcmItem& item, const DcmTagKey& tag) {
  const std::vector<double> numbers = numbers_of(item, tag);
  return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
}

ImageFormat grey_format_of(DcmDataset& data) {
  const auto count = [&](const DcmTagKey& tag) {
    return static_cast<int>(std::clamp(number_of(data, tag).value_or(0), 0.0, 65535.0));
  };
  const int bits = count(DCM_BitsAllocated);
  if (count(DCM_Columns) == 0 || count(DCM_Rows) == 0)
    throw InputError("It holds no pixels. Export it again.");
  const std::string colours = text_of(data, DCM_PhotometricInterpretation);
  if (count(DCM_SamplesPerPixel) > 1 || (bits != 8 && bits != 16) ||
      (!colours.empty() && colours != "MONOCHROME2"))
    throw InputError(
        fmt::format("Its pixels are {} with {} bits. Export the volume as MONOCHROME2 with 8 or 16.",
                    in_quotes(colours), bits));
  const bool has_sign = count(DCM_PixelRepresentation) == 1;
  return {count(DCM_Columns), count(DCM_Rows), 1,
          bits == 8 ? (has_sign ? PixelType::int8 : PixelType::uint8)
                    : (has_sign ? PixelType::int16 : PixelType::uint16)};
}

std::span<const std::uint8_t> pixels_of(DcmDataset& data) {
  const ImageFormat format = grey_format_of(data);
  const DcmXfer coding(data.getCurrentXfer());
  if (coding.isEncapsulated()) {
    if (const double bytes = real(format.bytes()) * number_of(data, DCM_NumberOfFrames).value_or(1);
        bytes > memory_budget_bytes() / 2)
      throw InputError(
          fmt::format("Its pixels unpack to {}, which is too much here. Crop it, or use a larger machine.",
                      bytes_text(bytes)));
    if (data.chooseRepresentation(EXS_LittleEndianExplicit, nullptr).bad())
      throw InputError(fmt::format("Its pixels, in {}, cannot be decoded. Export it without compression.",
                                   coding.getXferName()));
  }
  DcmElement* element = nullptr;
  Uint8* bytes = nullptr;
  Uint16* words = nullptr;
  const bool wide = bytes_per_sample(format.type) == 2;
  if (data.findAndGetElement(DCM_PixelData, element).bad() ||
      (wide ? element->getUint16Array(words) : element->getUint8Array(bytes)).bad() ||
      (words == nullptr && bytes == nullptr)) {
    throw InputError("Its pixels are missing or cut short. Export it again.");
  }
  if (const double stored = number_of(data, DCM_BitsStored).value_or(16);
      wide && stored >= 1 && stored < 16) {
    const int spare = 16 - static_cast<int>(stored);
    for (Uint16& word : std::span(words, element->getLength() / 2)) {
      const auto raised = static_cast<Uint16>(word << spare);
      word = static_cast<Uint16>(
          (format.type == PixelType::int16 ? static_cast<std::int16_t>(raised) : int{raised}) >> spare);
    }
  }
  return {wide ? reinterpret_cast<const std::uint8_t*>(words) : bytes, element->getLength()};
}

}  // namespace cavum
