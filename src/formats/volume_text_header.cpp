#include <fmt/format.h>

#include <bit>

#include "cavum/core/text.h"
#include "volume_header.h"

namespace cavum {
namespace {

/// "(1,0,0) none (0, 1, 0)" gives a vector, nothing and a vector. A fourth component is time, and is dropped.
std::vector<std::optional<Vec3>> nrrd_vectors(const std::string& name, std::string_view text) {
  std::vector<std::optional<Vec3>> vectors;
  for (std::string_view rest = trimmed(text); !rest.empty();) {
    const bool none = rest.starts_with("none");
    const std::size_t end = none ? 3 : rest.find(')');
    std::string inner(rest.substr(1, end - 1));
    std::ranges::replace(inner, ',', ' ');
    const auto numbers = parse_numbers(inner);
    if (!none && (rest[0] != '(' || end == std::string_view::npos || !numbers || numbers->size() < 3))
      throw InputError(fmt::format("The header's {} is {}, which cannot be read. Save the file again.", name,
                                   in_quotes(text)));
    vectors.push_back(none ? std::nullopt : std::optional(Vec3{(*numbers)[0], (*numbers)[1], (*numbers)[2]}));
    rest = trimmed(rest.substr(end + 1));
  }
  return vectors;
}

/// The mm in the first of these quoted units.
double mm_in_unit(const std::string& units) {
  const std::size_t first = units.find('"') + 1;
  const std::string unit = lower_case(units.substr(first, units.find('"', first) - first));
  return unit == "cm" ? 10 : unit == "m" ? 1000 : unit == "um" || unit.starts_with("micro") ? 0.001 : 1;
}

/// Slicer lists each frame's time.
double interval_of_nrrd(const RasterHeader& raster, std::size_t axis) {
  const auto times = parse_numbers(raster.field(fmt::format("axis{}indexvalues", axis)));
  const std::string units = raster.field("units"), labels = lower_case(raster.field("labels"));
  const double seconds = units.find("\"ms\"") != std::string::npos ? 0.001 : 1;
  if (times && times->size() > 1 && (labels.find("time") != std::string::npos || labels.empty()))
    return seconds * (times->back() - times->front()) / real(times->size() - 1);
  const auto spacings = parse_numbers(raster.field("spacings"));
  return spacings && axis < spacings->size() ? seconds * (*spacings)[axis] : 0;
}

Finding no_spacing() {
  return {"no-spacing", Severity::unusable,
          "The file gives no spacing, so 1 mm is assumed. Sizes may be wrong."};
}

void place_nrrd(VolumeHeader& header, Findings& findings) {
  RasterHeader& raster = header.raster;
  auto directions = nrrd_vectors("space directions", raster.field("spacedirections"));
  // The header's reader has taken a first axis of colours away.
  if (directions.size() == raster.axes.size() + 1) directions.erase(directions.begin());
  const auto is_frames = [&](std::size_t a) {
    return raster.axes[a].kind == "list" || raster.axes[a].kind == "time" ||
           (a < directions.size() && !directions[a]);
  };
  header.frames_first = raster.axes.size() == 4 && is_frames(0);
  if (raster.axes.size() == 4)
    header.format.frame_interval_s = interval_of_nrrd(raster, header.frames_first ? 0 : 3);
  if (header.frames_first) std::ranges::rotate(raster.axes, raster.axes.begin() + 1);
  std::erase(directions, std::nullopt);
  Transform placing = scaling({raster.axes[0].spacing, raster.axes[1].spacing, raster.axes[2].spacing});
  if (directions.size() >= 3) {
    placing = {*directions[0], *directions[1], *directions[2], {}};
  } else {
    findings.push_back(raster.field("spacings").empty() ? no_spacing() : no_position());
  }
  if (const auto origin = nrrd_vectors("space origin", raster.field("spaceorigin")); !origin.empty())
    placing.origin = origin[0].value_or(Vec3{});
  const std::string space = lower_case(raster.field("space"));
  const bool right = space.starts_with('r'),
             anterior = space.find("anterior") != std::string::npos || space.find("as") == 1;
  const double mm = mm_in_unit(raster.field(directions.empty() ? "units" : "spaceunits"));
  header.format.grid.space_from_voxel =
      scaling(Vec3{right ? -1.0 : 1.0, anterior ? -1.0 : 1.0, 1} * mm) * placing;
}

void place_metaimage(VolumeHeader& header, Findings& findings) {
  const RasterHeader& raster = header.raster;
  const std::size_t count = raster.axes.size();
  const auto numbers = [&](std::initializer_list<const char*> names, std::size_t wanted) {
    for (const char* name : names) {
      const std::string text = raster.field(lower_case(name));
      if (text.empty()) continue;
      const auto found = parse_numbers(text);
      if (found && found->size() >= wanted) return *found;
      throw InputError(fmt::format("The header's {} is {}, and should be {}. Correct it.", name,
                                   in_quotes(text), counted(wanted, "number")));
    }
    return std::vector<double>();
  };
  const auto spacing = numbers({"ElementSpacing", "ElementSize"}, 3),
             offset = numbers({"Offset", "Origin", "Position"}, 3),
             axes = numbers({"TransformMatrix", "Rotation", "Orientation"}, 9);
  if (spacing.empty()) findings.push_back(no_spacing());
  Transform placing;
  const std::size_t stride = axes.size() >= count * count ? count : 3;
  const auto axis = [&](std::size_t a) {
    return Vec3{axes[a * stride], axes[a * stride + 1], axes[a * stride + 2]};
  };
  if (!axes.empty()) placing = {axis(0), axis(1), axis(2), {}};
  if (!offset.empty()) placing.origin = {offset[0], offset[1], offset[2]};
  header.format.grid.space_from_voxel =
      spacing.empty() ? placing : placing * scaling({spacing[0], spacing[1], spacing[2]});
  // A spacing of 1 is what writers put when they know none.
  if (count == 4 && spacing.size() > 3 && spacing[3] != 1) header.format.frame_interval_s = spacing[3];
}

std::string listed(Vec3 v, std::string_view between) {
  return fmt::format("{0}{3}{1}{3}{2}", v.x, v.y, v.z, between);
}

}  // namespace

VolumeHeader read_text_volume_header(const Path& path, Findings& findings) {
  VolumeHeader header{read_raster_header(path)};
  const auto& axes = header.raster.axes;
  if (axes.size() < 3 || axes.size() > 4)
    throw InputError(
        fmt::format("It has {} axes, and a volume has 3 or 4. Choose another file.", axes.size()));
  header.raster.fields.contains("dimsize") ? place_metaimage(header, findings) : place_nrrd(header, findings);
  for (std::size_t a = 0; a < 3; ++a) header.format.grid.size[a] = static_cast<int>(axes[a].size);
  header.format.frames = axes.size() == 4 ? static_cast<int>(axes[3].size) : 1;
  header.format.type = header.raster.type;
  header.format.simulated = header.raster.field("cavumsimulated") == "True";
  return header;
}

std::string nrrd_header(const VoxelFormat& format, const std::string& data_file) {
  constexpr std::array types{"uint8", "int8", "uint16", "int16", "uint32", "int32", "float", "double"};
  const auto& [x, y, z, origin] = format.grid.space_from_voxel;
  const bool moving = format.frames > 1;
  std::string header = fmt::format(
      "NRRD0005\ntype: {}\ndimension: {}\nspace: left-posterior-superior\nsizes: {}{}\n"
      "space directions: ({}) ({}) ({}){}\nkinds: domain domain domain{}\nendian: {}\nencoding: raw\nspace "
      "origin: ({})\n",
      types.at(static_cast<std::size_t>(format.type)), moving ? 4 : 3, fmt::join(format.grid.size, " "),
      moving ? fmt::format(" {}", format.frames) : "", listed(x, ","), listed(y, ","), listed(z, ","),
      moving ? " none" : "", moving ? " list" : "",
      std::endian::native == std::endian::big ? "big" : "little", listed(origin, ","));
  if (moving && format.frame_interval_s > 0) {
    header +=
        "labels: \"\" \"\" \"\" \"time\"\nunits: \"\" \"\" \"\" \"s\"\naxis 3 index type:=numeric\naxis 3 "
        "index values:=0";
    for (int frame = 1; frame < format.frames; ++frame)
      header += fmt::format(" {:.12g}", frame * format.frame_interval_s);
    header += '\n';
  }
  if (format.simulated) header += "CavumSimulated:=True\n";
  return header + (data_file.empty() ? "\n" : fmt::format("data file: ./{}\n", data_file));
}

std::string metaimage_header(const VoxelFormat& format, const std::string& data_file) {
  const auto& [x, y, z, origin] = format.grid.space_from_voxel;
  const bool moving = format.frames > 1;
  const auto fourth = [&](double value) { return moving ? fmt::format(" {}", value) : ""; };
  const auto axis = [&](Vec3 along) { return listed(normalized(along), " ") + fourth(0); };
  return fmt::format(
      "ObjectType = Image\nNDims = {}\nBinaryData = True\nBinaryDataByteOrderMSB = {}\nCompressedData = "
      "False\n"
      "TransformMatrix = {} {} {}{}\nOffset = {}{}\nElementSpacing = {}{}\nDimSize = {}{}\n{}{}ElementType = "
      "MET_{}\n"
      "ElementDataFile = {}\n",
      moving ? 4 : 3, std::endian::native == std::endian::big ? "True" : "False", axis(x), axis(y), axis(z),
      moving ? " 0 0 0 1" : "", listed(origin, " "), fourth(0), listed(format.grid.spacing_mm(), " "),
      fourth(format.frame_interval_s > 0 ? format.frame_interval_s : 1), fmt::join(format.grid.size, " "),
      fourth(format.frames), moving ? "" : "Kinds = domain domain domain\n",
      format.simulated ? "CavumSimulated = True\n" : "", metaimage_type(format.type),
      data_file.empty() ? "LOCAL" : data_file);
}

}  // namespace cavum
