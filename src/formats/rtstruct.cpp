#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcvrds.h>
#include <dcmtk/oflog/oflog.h>
#include <fmt/core.h>

#include <map>

#include "cavum/core/text.h"
#include "outline_readers.h"

namespace cavum {
namespace {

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

Outline outline_of(DcmItem& contour, std::size_t number) {
  std::string data = text_of(contour, DCM_ContourData);
  std::ranges::replace(data, '\\', ' ');
  const auto values = parse_numbers(data);
  if (!values || values->empty() || values->size() % 3 != 0) {
    throw InputError(
        fmt::format("The points of contour {} are damaged. Export the structures again.", number));
  }
  Outline outline{.name = std::to_string(number)};
  for (auto v = values->begin(); v != values->end(); v += 3) outline.points_mm.push_back({v[0], v[1], v[2]});
  return outline;
}

}  // namespace

bool is_dicom(const Path& path) {
  if (extension_of(path) == ".dcm") return true;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;  // a pipe can be read only once
  std::array<char, 132> start{};
  open_for_reading(path).read(start.data(), start.size());
  return std::string_view(start.data() + 128, 4) == "DICM";
}

std::vector<Structure> read_rtstruct(const Path& path) {
  open_for_reading(path);
  OFLog::configure(OFLogger::OFF_LOG_LEVEL);
  // A contour of over 64 kB does not fit its explicit type, and is stored as unknown.
  dcmEnableUnknownVRConversion.set(OFTrue);
  DcmFileFormat file;
  if (const OFCondition status = file.loadFile(path.c_str()); status.bad()) {
    throw InputError(fmt::format("The DICOM file is damaged ({}). Export it again.", status.text()));
  }
  DcmDataset& data = *file.getDataset();
  if (const std::string modality = text_of(data, DCM_Modality); modality != "RTSTRUCT") {
    throw InputError(fmt::format("This DICOM file is of modality {} and holds no outlines. Open an RTSTRUCT.",
                                 in_quotes(modality)));
  }
  std::map<std::string, std::string> names;
  for (DcmItem* roi : items_of(data, DCM_StructureSetROISequence)) {
    names[text_of(*roi, DCM_ROINumber)] = decode_text(text_of(*roi, DCM_ROIName));
  }
  std::vector<Structure> structures;
  for (DcmItem* roi : items_of(data, DCM_ROIContourSequence)) {
    Structure structure{names[text_of(*roi, DCM_ReferencedROINumber)], {}};
    std::size_t number = 0;
    for (DcmItem* contour : items_of(*roi, DCM_ContourSequence)) {
      ++number;
      if (!text_of(*contour, DCM_ContourGeometricType).starts_with("CLOSED")) continue;
      // Planning systems leave stray dots behind, which enclose nothing.
      if (Outline outline = outline_of(*contour, number); outline.points_mm.size() >= 3)
        structure.outlines.push_back(outline);
    }
    if (!structure.outlines.empty()) structures.push_back(std::move(structure));
  }
  if (structures.empty()) throw InputError("No structure in it has closed contours. Export one that has.");
  return structures;
}

}  // namespace cavum
