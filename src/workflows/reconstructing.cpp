#include "cavum/workflows/reconstructing.h"

#include <fmt/format.h>

#include "cavum/core/version.h"
#include "cavum/workflows/fusing.h"
#include "cavum/formats/file_kind.h"

namespace cavum {
// FNV-1a, since it is stored and must never change.
std::string sweeps_fingerprint(const Exam& exam, Id scan) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  const auto mix = [&](double value) {
    hash = (hash ^ static_cast<std::uint64_t>(std::llround(value * 1e4))) * 0x100000001b3U;
  };
  for (const Id id : exam.sweeps_of(scan)) {
    mix(real(exam.sweeps.at(id).pictures));
    for (std::size_t frame = 0; frame < exam.sweep(id).frames.size(); ++frame)
      std::ranges::for_each(to_rows(exam.sweep(id).reference_from_image(frame).value_or(Transform{})), mix);
  }
  return fmt::format("{:016x}", hash);
}

namespace {

/// Those of the middle one of the frames that have a place.
std::optional<Transform> probe_axes_of(const Exam& exam, Id scan) {
  for (const Id id : exam.sweeps_of(scan)) {
    std::vector<Plane> planes;
    for (std::size_t frame = 0; frame < exam.sweep(id).frames.size(); ++frame) {
      if (const auto placing = exam.sweep(id).reference_from_image(frame))
        planes.push_back(image_plane(*placing));
    }
    if (planes.empty()) continue;
    const Plane& middle = planes[planes.size() / 2];
    return Transform{middle.u, middle.v, middle.normal, {}};
  }
  return std::nullopt;
}

}  // namespace

SweepSource sweep_source(const Path& path, const PlusConfig& config, Warnings& warnings) {
  Recording recording = read_recording(path, config, warnings);
  auto unread = std::make_shared<std::function<Image()>>(std::move(recording.next_image));
  return {std::move(recording.sweep), [path, config, unread] {
            Warnings repeated;
            return *unread ? std::exchange(*unread, nullptr)
                           : read_recording(path, config, repeated).next_image;
          }};
}

SweepSource sweep_source(const ExamFile& file, const StoredSweep& stored) {
  return {*stored.sweep, [&file, stored] {
            return
                [&file, stored, frame = std::size_t{0}]() mutable { return file.picture(stored, frame++); };
          }};
}

std::vector<SweepSource> sweep_sources(const ExamFile& file, const Exam& exam, Id scan) {
  std::vector<SweepSource> sources;
  for (const Id id : exam.sweeps_of(scan)) sources.push_back(sweep_source(file, exam.sweeps.at(id)));
  return sources;
}

ReconstructionSettings with_grid_of(const PlusConfig& config, ReconstructionSettings settings) {
  if (!settings.spacing_mm) settings.spacing_mm = config.output_spacing_mm;
  if (!config.output_spacing_mm || settings.origin_mm) return settings;
  if (!config.output_extent) {
    settings.origin_mm = config.output_origin_mm;
    return settings;
  }
  const Transform space_from_voxel =
      translation(config.output_origin_mm.value_or(Vec3{})) * scaling(*config.output_spacing_mm);
  settings.origin_mm = space_from_voxel(config.output_extent->low);
  const Vec3 span = space_from_voxel.direction(config.output_extent->size());
  Index3& size = settings.size.emplace();
  for (std::size_t a = 0; a < 3; ++a)
    size[a] = static_cast<int>(std::min(span[a] / (*settings.spacing_mm)[a] + 1.001, 2e9));
  return settings;
}

StoredVoxels store_reconstruction(ExamFile& file, const Exam& exam, Id scan,
                                  const ReconstructionSettings& settings, const Reconstruction& result,
                                  const Progress& progress) {
  StoredVoxels stored = file.add_voxels(result.volume, progress);
  stored.scan = scan;
  stored.name = stored.method = name_of(settings.method);
  stored.parameters =
      fmt::format("speckle {}, region {}, max-gap {:.3g}, strength {:g}", name_of(settings.speckle),
                  name_of(settings.region), result.max_gap_mm, settings.strength);
  stored.version = program_version();
  stored.made_from = sweeps_fingerprint(exam, scan);
  stored.probe_axes = probe_axes_of(exam, scan);
  stored.energies = result.energies;
  stored.warnings = result.warnings;
  return stored;
}

Warnings warnings_of(const Exam& exam, const StoredVoxels& voxels) {
  Warnings warnings = voxels.warnings;
  if (!voxels.made_from.empty() && voxels.made_from != sweeps_fingerprint(exam, voxels.scan) &&
      voxels.made_from != rotary_fingerprint(exam, voxels.scan))
    warnings.insert(warnings.begin(),
                    "The sweeps, their calibration or their beats have changed since this volume was made. "
                    "Make it again.");
  return warnings;
}

}  // namespace cavum
