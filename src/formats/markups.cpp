#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cavum/core/text.h"
#include "cavum/core/transform.h"
#include "outline_readers.h"

namespace cavum {
namespace {

using nlohmann::json;

Transform lps_mm_from(const json& markup) {
  json unit = markup.value("coordinateUnits", json("mm"));
  if (unit.is_array()) unit = unit.at(0);
  if (unit != "mm" && unit != "um")
    throw InputError(fmt::format("The unit {} is unknown. Save in mm.", unit.dump()));
  const std::string system = lower_case(markup.value("coordinateSystem", "LPS"));
  if (system != "lps" && system != "ras") {
    throw InputError(
        fmt::format("The coordinate system {} is unknown. Save in LPS or RAS.", in_quotes(system)));
  }
  const double flip = system == "ras" ? -1 : 1;
  return scaling(Vec3{flip, flip, 1} * (unit == "um" ? 1e-3 : 1));
}

Outline closed_curve(const json& markup, std::size_t number) {
  const Transform lps_from_file = lps_mm_from(markup);
  Outline outline{.name = markup.value("name", std::to_string(number))};
  for (const json& point : markup.value("controlPoints", json::array())) {
    if (point.value("positionStatus", "defined") != "defined") continue;
    const auto [x, y, z] = point.at("position").get<std::array<double, 3>>();
    outline.points_mm.push_back(lps_from_file(Vec3{x, y, z}));
  }
  return outline;
}

}  // namespace

std::vector<Outline> read_markups(const Path& path, Warnings& warnings) {
  std::vector<Outline> outlines;
  std::size_t others = 0;
  try {
    const json file = json::parse(decode_text(read_bytes(path)), nullptr, true, true);
    for (const json& markup : file.at("markups")) {
      const std::string type = lower_case(trimmed(markup.at("type").get<std::string>()));
      if (type == "closedcurve") {
        outlines.push_back(closed_curve(markup, outlines.size() + 1));
      } else if (std::ranges::count(std::array{"fiducial", "line", "angle", "curve", "plane", "roi"}, type) >
                 0) {
        ++others;
      } else {
        throw InputError(fmt::format("The markup type {} is unknown. An outline is a ClosedCurve.",
                                     markup.at("type").dump()));
      }
    }
  } catch (const json::exception& error) {
    const std::string_view reason = error.what();
    throw InputError(fmt::format("These are not Slicer markups:{}. Save them again as .mrk.json.",
                                 reason.substr(reason.find(']') + 1)));
  }
  if (outlines.empty())
    throw InputError("It holds no closed curve. In Slicer, outline with the Closed Curve tool.");
  if (others > 0)
    warnings.push_back(
        fmt::format("Only closed curves count; {} left out.", counted(others, "other markup")));
  return outlines;
}

}  // namespace cavum
