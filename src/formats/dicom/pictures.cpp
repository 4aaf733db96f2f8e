#include <fmt/core.h>

#include "cavum/core/text.h"
#include "cavum/formats/dicom_volumes.h"
#include "dicom/frames.h"
#include "dicom/stack.h"
#include "recording_readers.h"

namespace cavum {
namespace {

struct TissueRegion {
  EchoRegion::Clip box;
  Vec2 spacing_mm;
};

/// None if any region lies outside the picture, which was then cropped or resized after it was scaled.
std::vector<TissueRegion> tissue_regions(DcmDataset& data, const ImageFormat& format, Findings& findings) {
  constexpr double two_dimensional = 1, tissue = 1, centimetres = 3;
  std::vector<TissueRegion> regions;
  for (DcmItem* item : items_of(data, DCM_SequenceOfUltrasoundRegions)) {
    const auto number = [&](const DcmTagKey& tag) { return number_of(*item, tag).value_or(-1); };
    const Vec2 low{number(DCM_RegionLocationMinX0), number(DCM_RegionLocationMinY0)},
        high{number(DCM_RegionLocationMaxX1), number(DCM_RegionLocationMaxY1)};
    const bool is_tissue =
        number(DCM_RegionSpatialFormat) == two_dimensional && number(DCM_RegionDataType) == tissue;
    // Some scanners give the pixel after the last.
    if (high.x > format.width || high.y > format.height ||
        (is_tissue && (low.x < 0 || low.y < 0 || high.x <= low.x || high.y <= low.y))) {
      findings.push_back({"scale-not-trusted", Severity::note,
                          fmt::format("Its region, from ({}, {}) to ({}, {}), does not fit the picture of {} "
                                      "x {}, so its scale is not "
                                      "trusted. Export it at its own size, or give the size of a pixel.",
                                      low.x, low.y, high.x, high.y, format.width, format.height)});
      return {};
    }
    const Vec2 spacing_mm{10 * std::abs(number_of(*item, DCM_PhysicalDeltaX).value_or(0)),
                          10 * std::abs(number_of(*item, DCM_PhysicalDeltaY).value_or(0))};
    const Interval possible_mm{1e-4, 100};
    if (is_tissue && number(DCM_PhysicalUnitsXDirection) == centimetres &&
        number(DCM_PhysicalUnitsYDirection) == centimetres && possible_mm.contains(spacing_mm.x) &&
        possible_mm.contains(spacing_mm.y))
      regions.push_back(
          {{low, {std::min(high.x, format.width - 1.0), std::min(high.y, format.height - 1.0)}}, spacing_mm});
  }
  return regions;
}

void take_scale(DcmDataset& data, Sweep& sweep, Findings& findings) {
  const std::vector<TissueRegion> regions = tissue_regions(data, sweep.format, findings);
  if (regions.empty()) {
    if (!data.tagExists(DCM_SequenceOfUltrasoundRegions))
      findings.push_back({"no-scale", Severity::note,
                          "The file has no ultrasound region, and so no scale. Give the size of a pixel."});
    return;
  }
  auto [box, spacing_mm] = regions[0];
  bool alike = true;
  for (const TissueRegion& region : regions) {
    box = {{std::min(box.low_px.x, region.box.low_px.x), std::min(box.low_px.y, region.box.low_px.y)},
           {std::max(box.high_px.x, region.box.high_px.x), std::max(box.high_px.y, region.box.high_px.y)}};
    alike = alike && distance(region.spacing_mm, spacing_mm) < 1e-3 * norm(spacing_mm);
  }
  sweep.region.clip = box;
  if (!alike) {
    findings.push_back({"views-differ-in-scale", Severity::note,
                        "Its views have different scales, so none is taken. Export one view at a time."});
    return;
  }
  sweep.calibration = {scaling({spacing_mm.x, spacing_mm.y, spacing_mm.x}), {}, "the scanner's scale"};
  if (regions.size() > 1)
    keep_with(sweep.findings, findings,
              {"several-views", Severity::note,
               fmt::format("The picture holds {} views. Measure within one at a time.", regions.size())});
}

void take_times(DcmDataset& data, Sweep& sweep) {
  std::vector<double> steps_ms = numbers_of(data, DCM_FrameTimeVector);
  if (steps_ms.size() != sweep.frames.size()) {
    const double step_ms = number_of(data, DCM_FrameTime).value_or(0);
    if (step_ms <= 0) return;
    steps_ms.assign(sweep.frames.size(), step_ms);
  }
  double time_s = 0;
  for (std::size_t f = 0; f < steps_ms.size(); ++f)
    sweep.frames[f].time_s = time_s += f == 0 ? 0 : std::clamp(steps_ms[f], 0.0, 1e9) / 1000;
}

bool is_flat_picture(DcmDataset& data) {
  const std::string modality = text_of(data, DCM_Modality);
  return data.tagExists(DCM_Rows) && modality != "SEG" && modality != "RTDOSE";
}

struct OpenCine {
  explicit OpenCine(const Path& path)
      : file(load_dicom(path)), frames(*file->getDataset()), colours(*file->getDataset()) {}
  std::unique_ptr<DcmFileFormat> file;
  DicomFrames frames;
  DicomColours colours;
  std::size_t next = 0;
};

struct FolderContent {
  std::vector<Path> pictures, volumes;
  bool alike = true;
};

FolderContent content_of(const Path& folder, const Progress& progress = {}) {
  FolderContent content;
  std::vector<std::tuple<double, double, std::size_t, Path>> order;
  std::string first_look;
  const std::vector<Path> files = files_below(folder);
  for (const Path& path : files) {
    progress.report(order.size(), files.size());
    try {
      if (!is_dicom(path)) continue;
      const auto file = load_dicom(path);
      DcmDataset& data = *file->getDataset();
      if (const std::string modality = text_of(data, DCM_Modality); modality == "CT" || modality == "MR")
        return {};
      const bool is_volume = holds_volume(data);
      if (is_volume) content.volumes.push_back(path);
      if (is_volume || !is_flat_picture(data)) continue;
      Sweep sweep{.format = stored_format_of(data)};
      Findings told_when_read;
      take_scale(data, sweep, told_when_read);
      const std::string look =
          fmt::format("{} {} {} {}", text_of(data, DCM_StudyInstanceUID), sweep.format.width,
                      sweep.format.height, sweep.calibration ? sweep.calibration->spacing_mm().y : 0);
      if (first_look.empty()) first_look = look;
      content.alike =
          content.alike && look == first_look && number_of(data, DCM_NumberOfFrames).value_or(1) <= 1;
      order.emplace_back(number_of(data, DCM_SeriesNumber).value_or(0),
                         number_of(data, DCM_InstanceNumber).value_or(0), order.size(), path);
    } catch (const InputError&) {
      order.emplace_back(HUGE_VAL, 0, order.size(), path);  // reading it names the damage
    }
  }
  std::ranges::sort(order);
  for (const auto& entry : order) content.pictures.push_back(std::get<Path>(entry));
  return content;
}

}  // namespace

std::size_t dicom_picture_frames(const Path& path) {
  if (!is_dicom(path)) return 0;
  const auto file = about(path.string(), [&] { return load_dicom(path); });
  DcmDataset& data = *file->getDataset();
  return is_flat_picture(data)
             ? static_cast<std::size_t>(std::clamp(number_of(data, DCM_NumberOfFrames).value_or(1), 1.0, 1e9))
             : 0;
}

Recording read_dicom_pictures(const Path& path, Findings& findings) {
  const auto cine = std::make_shared<OpenCine>(path);
  DcmDataset& data = *cine->file->getDataset();
  Sweep sweep{.name = decode_text(plain_name(path)),
              .format = cine->colours.format(),
              .frames = std::vector<Frame>(cine->frames.count())};
  take_scale(data, sweep, findings);
  take_times(data, sweep);
  return {std::move(sweep), [cine, name = path.string()] {
            return about(name, [&] {
              Image stored = cine->frames.read(cine->next++);
              return cine->colours(std::move(stored), cine->frames.colours());
            });
          }};
}

std::vector<Path> dicom_pictures_in(const Path& folder, const Progress& progress) {
  return content_of(folder, progress).pictures;
}

std::vector<Path> separate_ultrasound_files(const Path& folder) {
  FolderContent content = content_of(folder);
  if (content.alike && content.volumes.empty()) return {};
  content.pictures.insert(content.pictures.end(), content.volumes.begin(), content.volumes.end());
  return content.pictures;
}

}  // namespace cavum
