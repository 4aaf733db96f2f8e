#include <fmt/core.h>

#include <map>

#include "cavum/core/text.h"
#include "dicom/dataset.h"
#include "outline_readers.h"

namespace cavum {
namespace {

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

std::vector<Structure> read_rtstruct(const Path& path) {
  const auto file = load_dicom(path);
  DcmDataset& data = *file->getDataset();
  if (const std::string modality = text_of(data, DCM_Modality); modality != "RTSTRUCT") {
    throw InputError(fmt::format("This DICOM file is of modality {} and holds no outlines. Open an RTSTRUCT.",
                                 in_quotes(modality)));
  }
  std::map<std::string, std::string> names;
  for (DcmItem* roi : items_of(data, DCM_StructureSetROISequence)) {
    names[text_of(*roi, DCM_ROINumber)] = unicode_of(*roi, DCM_ROIName);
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
