#include "cavum/formats/sequence.h"

#include <set>

#include "cavum/formats/limits.h"
#include "matrix_text.h"
#include "raster.h"

namespace cavum {
namespace {

/// "ProbeToTrackerTransform" gives Probe and Tracker: the split is at the one "To" that starts no word.
std::optional<std::pair<std::string, std::string>> split_transform_name(std::string_view name) {
  constexpr std::string_view suffix = "Transform";
  if (!name.ends_with(suffix)) return std::nullopt;
  name.remove_suffix(suffix.size());
  for (std::size_t at = name.find("To", 1); at != std::string_view::npos; at = name.find("To", at + 1)) {
    if (at + 2 < name.size() && (name[at + 2] < 'a' || name[at + 2] > 'z')) {
      return std::pair{std::string(name.substr(0, at)), std::string(name.substr(at + 2))};
    }
  }
  return std::nullopt;
}

struct Oddities {
  std::set<std::string> without_status, malformed;
};

Frame frame_of(const Fields& fields, Oddities& oddities) {
  Frame frame;
  for (const auto& [name, value] : fields) {
    if (name == "Timestamp") frame.time_s = parse_number(value);
    if (name == "RotationDeg") frame.rotation_deg = parse_number(value);
    if (name == "ImageStatus" || name == "Status") frame.has_image = lower_case(value) == "ok";
    const auto ends = split_transform_name(name);
    if (!ends || ends->first == ends->second) continue;
    const auto status = fields.find(name + "Status");
    const bool claimed = status == fields.end() || lower_case(status->second) == "ok";
    auto matrix = parse_matrix(value);
    const bool scales_pixels = name.find("Image") != std::string::npos;
    if (matrix && !scales_pixels && !is_rigid(*matrix, 0.05)) matrix.reset();
    if (status == fields.end()) oddities.without_status.insert(name);
    if (claimed && !matrix) oddities.malformed.insert(name);
    frame.recorded.push_back({ends->first, ends->second, matrix.value_or(Transform{}), claimed && matrix});
  }
  for (std::optional<double>* number : {&frame.time_s, &frame.rotation_deg}) {
    if (*number && !std::isfinite(**number)) number->reset();
  }
  return frame;
}

std::vector<Frame> frames_of(const RasterHeader& header, std::size_t count, Findings& findings) {
  std::vector<Frame> frames(count);
  Oddities oddities;
  for (const auto& [number, fields] : header.frame_fields) {
    if (number < count) frames[number] = frame_of(fields, oddities);
  }
  if (!header.frame_fields.empty() && header.frame_fields.rbegin()->first >= count) {
    findings.push_back({"header-describes-more", Severity::note,
                        fmt::format("The header describes more than its {}; the rest is left out.",
                                    counted(count, "frame"))});
  }
  if (!oddities.without_status.empty()) {
    findings.push_back(
        {"pose-without-status", Severity::note,
         fmt::format("{} has no status, and was taken as valid.", fmt::join(oddities.without_status, ", "))});
  }
  if (!oddities.malformed.empty()) {
    findings.push_back(
        {"malformed-poses", Severity::check,
         fmt::format("{} is not always a rotation and a shift, in 16 numbers by rows; such poses count as "
                     "lost. Is the matrix transposed?",
                     fmt::join(oddities.malformed, ", "))});
  }
  return frames;
}

std::optional<BeamGeometry> beam_geometry_of(const RasterHeader& header) {
  constexpr std::array names{"FruSectorDeg", "FruSampleSpacingMm", "FruBeamIntervalSec"};
  if (std::ranges::all_of(names, [&](const char* name) { return header.field(lower_case(name)).empty(); }))
    return std::nullopt;
  const auto number = [&](const char* name) {
    if (const auto value = parse_number(header.field(lower_case(name)))) return *value;
    throw InputError(
        fmt::format("A rotating probe's recording needs {} as a number. Add it to the header.", name));
  };
  const BeamGeometry geometry{number(names[0]), number(names[1]), number(names[2])};
  if (!geometry.is_sound())
    throw InputError(fmt::format("One of {} is out of range. Check their units.", fmt::join(names, ", ")));
  if (const std::string orientation = header.field("ultrasoundimageorientation");
      !orientation.empty() && !lower_case(orientation).starts_with("fm"))
    throw InputError(fmt::format(
        "A rotating probe's frames hold a beam in each row, as orientation FM, not {}. Save them so.",
        in_quotes(orientation)));
  return geometry;
}

struct Mirror {
  bool x = false, y = false;
};

Mirror mirror_to_mf(const RasterHeader& header, Findings& findings) {
  const std::string orientation = lower_case(header.field("ultrasoundimageorientation").substr(0, 2));
  if (lower_case(header.field("ultrasoundimagetype")).starts_with("rf_") ||
      orientation.find_first_of("fn") == 0) {
    throw InputError("It holds scan lines or RF data rather than pictures. Scan-convert it in PLUS first.");
  }
  if (orientation.find_first_of("mu") == 0 && orientation.find_first_of("fn") == 1) {
    return {orientation[0] == 'u', orientation[1] == 'n'};
  }
  findings.push_back(
      {"no-orientation", Severity::note,
       "The file names no image orientation, so the pictures are taken as stored (MF). Check that the "
       "probe mark is on the right side."});
  return {};
}

void mirror_image(Image& image, Mirror mirror) {
  const auto width = static_cast<std::size_t>(image.format.width),
             height = static_cast<std::size_t>(image.format.height);
  const std::size_t pixel = image.format.bytes() / image.format.pixels(), line = width * pixel;
  std::uint8_t* bytes = image.bytes.data();
  for (std::size_t y = 0; mirror.y && y < height / 2; ++y) {
    std::swap_ranges(bytes + y * line, bytes + (y + 1) * line, bytes + (height - 1 - y) * line);
  }
  for (std::size_t y = 0; mirror.x && y < height; ++y) {
    std::uint8_t* row = bytes + y * line;
    for (std::size_t x = 0; x < width / 2; ++x)
      std::swap_ranges(row + x * pixel, row + (x + 1) * pixel, row + (width - 1 - x) * pixel);
  }
}

}  // namespace

bool is_raster_file(const Path& path) {
  return std::ranges::count(std::array{".mha", ".mhd", ".nrrd", ".nhdr"}, extension_of(path)) > 0;
}

std::optional<VoxelGrid> read_voxel_grid(const Path& path) {
  const RasterHeader header = about(path.string(), [&] { return read_raster_header(path); });
  if (holds_pictures(header)) return std::nullopt;
  std::vector<RasterHeader::Axis> axes = header.axes;
  if (axes.size() > 3 && (axes[0].kind == "list" || axes[0].kind == "time"))
    std::ranges::rotate(axes, axes.begin() + 1);
  return VoxelGrid{{axes[0].size, axes[1].size, axes[2].size},
                   {axes[0].spacing, axes[1].spacing, axes[2].spacing},
                   axes.size() > 3 ? axes[3].size : 1};
}

Recording read_sequence(const Path& path, const PlusConfig& config, Findings& findings) {
  return about(path.string(), [&]() -> Recording {
    const RasterHeader header = read_raster_header(path);
    if (!holds_pictures(header))
      throw InputError("It holds a voxel volume, not a sweep of B-scans. Open the sweep it was made from.");
    const std::size_t count = header.axes.size() > 2 ? header.axes[2].size : 1;
    if (count == 0) throw InputError("It holds no frames. Record the sweep again.");
    Sweep sweep{.name = decode_text(plain_name(path)),
                .simulated = header.field("cavumsimulated") == "True",
                .rotary = beam_geometry_of(header)};
    const double pixels = real(header.axes[0].size) * real(header.axes[1].size);
    limits::require_sweep(real(header.axes[0].size), real(header.axes[1].size),
                          real(header.channels * bytes_per_sample(header.type)), real(count));
    std::function<Image()> next_image = [] { return Image{}; };
    if (pixels > 1) {
      sweep.format = {static_cast<int>(header.axes[0].size), static_cast<int>(header.axes[1].size),
                      header.channels, header.type};
      next_image = [mirror = sweep.rotary ? Mirror{} : mirror_to_mf(header, findings), format = sweep.format,
                    name = path.string(),
                    stream =
                        std::make_shared<RasterStream>(header, real(sweep.format.bytes()) * real(count))] {
        Image image{format, std::vector<std::uint8_t>(format.bytes())};
        about(name, [&] { stream->read(image.bytes); });
        mirror_image(image, mirror);
        return image;
      };
    } else {
      findings.push_back({"poses-only", Severity::note,
                          "It holds a tracker's poses and no pictures, so there is nothing to outline."});
    }
    Findings of_frames;
    sweep.frames = frames_of(header, count, of_frames);
    append(findings, of_frames);
    std::ranges::copy_if(of_frames, std::back_inserter(sweep.findings),
                         [](const Finding& finding) { return finding.severity != Severity::note; });
    for (Frame& frame : sweep.frames) frame.has_image = frame.has_image && pixels > 1;
    if (!sweep.rotary) place_frames(sweep, config, findings);
    return {std::move(sweep), std::move(next_image)};
  });
}

}  // namespace cavum
