#include "cavum/formats/plus_config.h"

#include <pugixml.hpp>

#include "matrix_text.h"
#include "transform_graph.h"

namespace cavum {
namespace {

/// The first of `names` that `node` has, as at least `count` finite numbers.
std::optional<std::vector<double>> numbers_of(pugi::xml_node node, std::initializer_list<const char*> names,
                                              std::size_t count) {
  for (const char* name : names) {
    if (!node.attribute(name)) continue;
    auto numbers = parse_numbers(node.attribute(name).value());
    if (!numbers || numbers->size() < count ||
        !std::ranges::all_of(*numbers, [](double v) { return std::isfinite(v); })) {
      throw InputError(fmt::format("{} is {} and should be {}. Correct it.", name,
                                   in_quotes(node.attribute(name).value()), counted(count, "number")));
    }
    return numbers;
  }
  return std::nullopt;
}

EchoRegion region_of(pugi::xml_node node) {
  const auto pair = [&](std::initializer_list<const char*> names) {
    const auto numbers = numbers_of(node, names, 2);
    return numbers ? Vec2{(*numbers)[0], (*numbers)[1]} : Vec2{};
  };
  const auto single = [&](std::initializer_list<const char*> names, double fallback) {
    return numbers_of(node, names, 1).value_or(std::vector{fallback})[0];
  };
  EchoRegion region;
  if (const Vec2 size = pair({"ClipRectangleSize"}); size.x > 0 && size.y > 0) {
    region.clip = {pair({"ClipRectangleOrigin"}), pair({"ClipRectangleOrigin"}) + size};
  }
  if (const Vec2 angles = pair({"FanAnglesDeg", "FanAngles"}); angles.x != angles.y) {
    region.fan = {pair({"FanOriginPixel", "FanOrigin"}), std::min(angles.x, angles.y),
                  std::max(angles.x, angles.y), single({"FanRadiusStartPixel"}, 0),
                  single({"FanRadiusStopPixel", "FanDepth"}, 1e5)};
  }
  return region;
}

PlusConfig::Fixed fixed_of(pugi::xml_node node) {
  const std::string from(trimmed(node.attribute("From").value())), to(trimmed(node.attribute("To").value()));
  if (from.empty() || to.empty()) throw InputError("A Transform lacks From or To. Name both of its frames.");
  const auto matrix = parse_matrix(node.attribute("Matrix").value());
  if (!matrix) {
    throw InputError(
        fmt::format("The Matrix from {} to {} is not an invertible transform. Give 16 numbers by rows, "
                    "with decimal points, ending in 0 0 0 1.",
                    from, to));
  }
  const auto error = parse_number(trimmed(node.attribute("Error").value()));
  return {{from, to, *matrix, lower_case(node.attribute("Status").as_string("OK")) == "ok"},
          error && *error > 0 && std::isfinite(*error) ? error : std::nullopt};
}

}  // namespace

PlusConfig read_plus_config(const Path& path) {
  return about(path.string(), [&] {
    const std::string text = decode_text(read_bytes(path));
    pugi::xml_document xml;
    if (const auto parsed = xml.load_string(text.c_str()); !parsed) {
      throw InputError(
          fmt::format("Line {}: This is not well-formed XML ({}). Correct it.",
                      1 + std::ranges::count(text.substr(0, static_cast<std::size_t>(parsed.offset)), '\n'),
                      lower_case(parsed.description())));
    }
    PlusConfig config{.name = path.filename().string()};
    TransformGraph graph;
    for (const pugi::xpath_node& found : xml.select_nodes("//CoordinateDefinitions/Transform")) {
      const NamedTransform& added = config.transforms.emplace_back(fixed_of(found.node())).transform;
      if (graph.find(added.from, added.to)) {
        throw InputError(
            fmt::format("There are two ways from {} to {}. Remove one Transform.", added.from, added.to));
      }
      graph.add(added);
    }
    const pugi::xml_node reconstruction = xml.select_node("//VolumeReconstruction").node();
    if (!reconstruction && !xml.child("PlusConfiguration") && config.transforms.empty()) {
      throw InputError(
          "This XML is no PLUS configuration. Choose the device set file that holds CoordinateDefinitions.");
    }
    config.image_frame = reconstruction.attribute("ImageCoordinateFrame").as_string("Image");
    config.reference_frame = reconstruction.attribute("ReferenceCoordinateFrame").value();
    config.region = region_of(reconstruction);
    return config;
  });
}

void write_plus_config(const Path& path, const Sweep& sweep) {
  pugi::xml_document xml;
  pugi::xml_node root = xml.append_child("PlusConfiguration");
  root.append_attribute("version") = "2.1";
  pugi::xml_node node = root.append_child("CoordinateDefinitions").append_child("Transform");
  const auto set = [&](const char* name, const std::string& value) {
    node.append_attribute(name) = value.c_str();
  };
  set("From", "Image");
  set("To", "Probe");
  set("Matrix", matrix_text(sweep.calibration->probe_from_image));
  if (sweep.calibration->rms_mm) set("Error", fmt::to_string(*sweep.calibration->rms_mm));
  node = root.append_child("VolumeReconstruction");
  set("OutputSpacing", "1 1 1");
  set("ImageCoordinateFrame", "Image");
  set("ReferenceCoordinateFrame", sweep.reference);
  if (const auto& clip = sweep.region.clip) {
    set("ClipRectangleOrigin", fmt::format("{} {}", clip->low_px.x, clip->low_px.y));
    set("ClipRectangleSize",
        fmt::format("{} {}", clip->high_px.x - clip->low_px.x, clip->high_px.y - clip->low_px.y));
  }
  if (const auto& fan = sweep.region.fan) {
    set("FanOriginPixel", fmt::format("{} {}", fan->origin_px.x, fan->origin_px.y));
    set("FanAnglesDeg", fmt::format("{} {}", fan->from_deg, fan->to_deg));
    set("FanRadiusStartPixel", fmt::to_string(fan->near_px));
    set("FanRadiusStopPixel", fmt::to_string(fan->far_px));
  }
  std::ostringstream text;
  xml.save(text, "  ");
  write_bytes(path, text.str());
}

}  // namespace cavum
