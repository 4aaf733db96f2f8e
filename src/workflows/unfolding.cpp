#include "cavum/workflows/unfolding.h"

#include <fmt/core.h>

#include "cavum/core/text.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/meshes.h"
#include "cavum/formats/outlines.h"
#include "cavum/formats/segmentations.h"
#include "cavum/formats/volumes.h"
#include "cavum/volumetry/volume.h"
#include "cavum/workflows/measuring.h"
#include "cavum/workflows/reconstructing.h"

namespace cavum {
namespace {

/// The wall is no more whole than the outlines that it is made from.
Region region_within(const VolumeResult& outlined, Findings& findings) {
  append(findings, outlined.findings);
  return region_of(outlined.mesh);
}

Region read_region(const Path& path, const std::string& structure, Findings& findings,
                   const Progress& progress) {
  return about(path.string(), [&] {
    const FileKind kind = kind_of(path);
    if (kind == FileKind::mesh) return region_of(read_mesh(path));
    if (kind == FileKind::outlines)
      return region_within(measure_volume(read_outlines(path, structure, findings), {}, {}, progress),
                           findings);
    if (is_segmentation(path)) return region_of(read_segment(path, structure, findings).mask(), {});
    const auto number = parse_number(structure);
    // A name means nothing to a label map, and one with a single label needs none.
    return region_of(read_volume(path, findings, progress), number && std::abs(*number) < 1e9
                                                                ? std::optional(static_cast<int>(*number))
                                                                : std::nullopt);
  });
}

Region region_in(const ExamFile* file, const Exam& exam, const StoredVoxels& stored,
                 const VoxelVolume& volume, const UnfoldSetup& setup, Findings& findings,
                 const Progress& progress) {
  if (setup.seed_mm) return lumen_at(volume, *setup.seed_mm, progress);
  if (setup.label_map) {
    const auto map = exam.voxels.find(*setup.label_map);
    if (map == exam.voxels.end())
      throw InputError("Its label map was removed. Import that again, or click in the lumen.");
    return about(map->second.name,
                 [&] { return region_of(*file->voxels(map->second, progress), setup.label); });
  }
  const ScanInput input = scan_input(exam, stored.scan, [](Scan& scan) { scan.settings = {}; });
  if (!input.problem.empty()) throw InputError(input.problem);
  if (input.outlines.empty())
    throw InputError("The scan has no outlines. Import or draw some, or give a point in the lumen.");
  return region_within(measure(input, progress), findings);
}

}  // namespace

UnfoldSetup first_setup(const Exam& exam, Id scan) {
  UnfoldSetup setup;
  for (const Id id : exam.voxels_of(scan)) {
    if (exam.holds_labels(exam.voxels.at(id))) setup.label_map = id;
  }
  return setup;
}

void set_unfolding(const Exam& exam, StoredVoxels& stored, const UnfoldSetup& setup) {
  if (setup != stored.unfolding.value_or(first_setup(exam, stored.scan))) stored.wall_rulers.clear();
  stored.unfolding = setup;
}

std::optional<Ruler> wall_ruler(const Unfolding& unfolding, Vec2 from_mm, Vec2 to_mm) {
  const auto from = unfolding.original_from_flat({from_mm.x, from_mm.y, 0}),
             to = unfolding.original_from_flat({to_mm.x, to_mm.y, 0});
  if (!from || !to || !distance_on_wall(unfolding, from_mm, to_mm)) return std::nullopt;
  return Ruler{*from, *to};
}

UnfoldedStomach unfold_stomach(const ExamFile* file, const Exam& exam, const StoredVoxels& stored,
                               const VoxelVolume& volume, const MaskFile& mask, const Progress& progress) {
  Findings findings = findings_of(exam, stored);
  Unfolding made =
      unfold(volume,
             mask.path.empty()
                 ? region_in(file, exam, stored, volume, *stored.unfolding, findings, progress.step(0, 2))
                 : read_region(mask.path, mask.structure, findings, progress.step(0, 2)),
             *stored.unfolding, progress.step(1, 2));
  append(findings, made.findings);
  set_findings(made, std::move(findings));
  return {stored, std::make_shared<const Unfolding>(std::move(made))};
}

std::vector<UnfoldedStomach> unfold_stomachs(const ExamFile& file, const Exam& exam, Findings& findings,
                                             const Progress& progress) {
  std::vector<UnfoldedStomach> all;
  for (const Id scan : exam.scans_in_order()) {
    for (const Id id : exam.voxels_of(scan)) {
      try {
        if (const StoredVoxels& stored = exam.voxels.at(id); stored.unfolding)
          all.push_back(unfold_stomach(&file, exam, stored, *file.voxels(stored), {}, progress));
      } catch (const InputError& error) {
        findings.push_back(
            {"not-unfolded", Severity::unusable,
             fmt::format("{}, {}: {}", scan_title(exam, scan), exam.voxels.at(id).name, error.what())});
      }
    }
  }
  return all;
}

}  // namespace cavum
