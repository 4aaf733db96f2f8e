#include <fmt/format.h>

#include "cavum/core/text.h"
#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/volumes.h"
#include "cavum/workflows/reconstructing.h"
#include "subcommands.h"

namespace cavum {

Id scan_with(const Exam& exam, std::optional<std::size_t> number, const std::string& what,
             std::vector<Id> (Exam::*rows_of)(Id) const) {
  std::vector<Id> scans = number ? std::vector{scan_numbered(exam, *number)} : exam.scans_in_order();
  std::erase_if(scans, [&](Id scan) { return (exam.*rows_of)(scan).empty(); });
  if (scans.empty())
    throw InputError(fmt::format("The {} has no {}. Import some first.", number ? "scan" : "exam", what));
  if (scans.size() > 1)
    throw UsageError(fmt::format("Scans {} have {}: choose one with --scan.", fmt::join(scans, ", "), what));
  return scans[0];
}

int frame_numbered(const VoxelFormat& format, std::size_t number) {
  if (number < static_cast<std::size_t>(format.frames)) return static_cast<int>(number);
  throw InputError(
      fmt::format("The volume has {}, counted from 0. Correct --frame.", counted(format.frames, "frame")));
}

void require_volume_output(const Path& output, std::span<const Path> inputs) {
  if (output.empty()) return;
  if (!is_volume_name(output) && extension_of(output) != ".dcm")
    throw UsageError(output.string() + " should end in .nrrd, .mha, .nii, .nii.gz, .nhdr, .mhd or .dcm.");
  require_distinct(output, inputs);
  // Its .raw file may be that of an input with another kind of header.
  for (const char* header : {".mhd", ".nhdr"}) {
    if (extension_of(output) == ".mhd" || extension_of(output) == ".nhdr")
      require_distinct(Path(output).replace_extension(header), inputs);
  }
}

void put_voxel_format(Output& output, const VoxelFormat& format) {
  const auto [x, y, z] = format.grid.spacing_mm();
  output.json.update({{"size", format.grid.size},
                      {"spacing_mm", {x, y, z}},
                      {"voxel_to_lps", to_rows(format.grid.space_from_voxel)},
                      {"pixel_type", name_of(format.type)},
                      {"simulated", format.simulated}});
  if (format.frames > 1)
    output.json["frame_interval_s"] = format.frame_interval_s > 0 ? Json(format.frame_interval_s) : Json();
  output.line("{} voxels of {:.4g} x {:.4g} x {:.4g} mm{}{}", fmt::join(format.grid.size, " x "), x, y, z,
              format.frames > 1 ? ", " + counted(format.frames, "frame") : "",
              format.simulated ? ", simulated" : "");
}

void put_volume_file(Output& output, const std::string& key, const Path& path, const VoxelVolume& volume) {
  if (path.empty()) return;
  write_volume(path, volume);
  output.wrote(key, path);
}

void put_seconds(Output& output, double read_s, const std::string& work, double work_s, double write_s) {
  output.json["seconds"] = {{"read", read_s}, {work, work_s}, {"write", write_s}};
  output.line("Seconds: {:.2f} to read, {:.2f} to {}, {:.2f} to write", read_s, work_s, work, write_s);
}

void VoxelInput::declare(Options& options, const std::string& name, const std::string& help) {
  options.path(name, path, help);
  options.integer("--scan", into(scan_), {1, 1e9}, "The exam's scan, if several have voxel volumes");
  options.text("--series", series_, "The number or name of a DICOM folder's series, if there are several");
}

std::shared_ptr<const VoxelVolume> VoxelInput::read(Output& output) {
  std::error_code ignored;
  const bool folder = std::filesystem::is_directory(path, ignored);
  if (!folder && !series_.empty()) throw UsageError("--series goes with a DICOM folder.");
  if (folder || kind_of(path) != FileKind::exam) {
    if (scan_) throw UsageError("--scan goes with an exam.");
    if (!series_.empty()) {
      return about(path.string(), [&] {
        const std::vector<DicomSeries> all = dicom_series_in(path, output.findings);
        return std::make_shared<const VoxelVolume>(
            read_series(series_named(all, series_), output.findings, output.progress));
      });
    }
    return std::make_shared<const VoxelVolume>(read_volume(path, output.findings, output.progress));
  }
  const ExamFile file(path, ExamFile::Access::read);
  exam = file.load();
  const Id scan =
      about(path.string(), [&] { return scan_with(exam, scan_, "voxel volumes", &Exam::voxels_of); });
  id = newest_voxels(exam, scan);
  stored = exam.voxels.at(*id);
  output.warn(findings_of(exam, stored));
  return file.voxels(stored);
}

}  // namespace cavum
