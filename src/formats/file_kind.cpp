#include "cavum/formats/file_kind.h"

#include <fmt/core.h>

#include <algorithm>

#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/ecg_files.h"
#include "cavum/formats/emptying_table.h"
#include "cavum/formats/meshes.h"
#include "cavum/formats/picture.h"
#include "cavum/formats/pose_table.h"
#include "cavum/formats/sequence.h"
#include "cavum/formats/volumes.h"
#include "recording_readers.h"

namespace cavum {
namespace {

Recording read_unplaced(const Path& path, Warnings& warnings, const Progress& progress) {
  if (is_stradwin(path)) return read_stradwin(path, warnings);
  if (is_custusx(path)) return read_custusx(path);
  if (const std::vector<Path> files = pictures_in(path, progress.step(0, 2)); !files.empty())
    return read_picture_folder(path, files, warnings, progress.step(1, 2));
  if (is_picture_file(path)) return read_picture(path);
  if (is_dicom(path)) return read_dicom_pictures(path, warnings);
  throw InputError(
      "This is neither a sweep nor a picture. Give a .mha, .mhd, .nrrd, DICOM, PNG or JPEG file.");
}

}  // namespace

FileKind kind_of(const Path& path) {
  const std::string extension = extension_of(path);
  // An exam is not opened here: closing any handle to it would drop this program's SQLite locks.
  if (extension == ".cavum") return FileKind::exam;
  if (extension == ".xml") return FileKind::config;
  if (is_stradwin(path) || is_custusx(path)) return FileKind::sweep;
  if (is_scan_folder(path)) return pictures_in(path).empty() ? FileKind::volume : FileKind::sweep;
  if (is_raster_file(path)) return read_voxel_grid(path) ? FileKind::volume : FileKind::sweep;
  if (is_volume_name(path)) return FileKind::volume;
  if (is_picture_file(path)) return FileKind::picture;
  if (is_mesh_file(path)) return FileKind::mesh;
  if (std::error_code ignored; std::filesystem::is_fifo(path, ignored)) return FileKind::outlines;
  std::array<char, 16> start{};
  about(path.string(), [&] { open_for_reading(path).read(start.data(), start.size() - 1); });
  if (std::string_view(start.data()) == "SQLite format 3") return FileKind::exam;
  if (is_scanner_volume(path)) return FileKind::volume;
  if (const std::size_t frames = dicom_picture_frames(path); frames > 0)
    return frames > 1 ? FileKind::sweep : FileKind::picture;
  if (is_dicom(path) || extension == ".json" || extension == ".fcsv") return FileKind::outlines;
  if (is_pose_table(path)) return FileKind::poses;
  if (is_ecg_file(path)) return FileKind::ecg;
  if (is_beats_table(path)) return FileKind::beats;
  return is_emptying_table(path) ? FileKind::emptying : FileKind::outlines;
}

std::string described(FileKind kind) {
  constexpr std::array phrases{"an exam",
                               "a sweep",
                               "a picture",
                               "a voxel volume",
                               "a file of outlines",
                               "an emptying table",
                               "a mesh",
                               "a PLUS configuration",
                               "an ECG",
                               "a table of beats",
                               "a table of poses"};
  return phrases.at(static_cast<std::size_t>(kind));
}

Recording read_recording(const Path& path, const PlusConfig& config, Warnings& warnings,
                         const Progress& progress) {
  if (is_raster_file(path)) return read_sequence(path, config, warnings);
  return about(path.string(), [&] {
    Recording recording = read_unplaced(path, warnings, progress);
    place_scaled_frames(recording.sweep, config, warnings);
    return recording;
  });
}

bool is_scan_folder(const Path& path) {
  if (std::error_code ignored; !std::filesystem::is_directory(path, ignored)) return false;
  return is_custusx(path) || is_dicom_folder(path) || !pictures_in(path).empty();
}

std::vector<Path> parts_of(const Path& path) {
  if (!is_dicom_folder(path)) return {path};
  std::vector<Path> parts = separate_ultrasound_files(path);
  return parts.empty() ? std::vector{path} : parts;
}

std::vector<Path> with_folders_opened(std::span<const Path> paths) {
  namespace fs = std::filesystem;
  std::vector<Path> files;
  for (const Path& path : paths) {
    std::error_code error;
    if (!fs::is_directory(path, error)) {
      files.push_back(path);
      continue;
    }
    const auto before = std::ssize(files);
    for (fs::recursive_directory_iterator entry(path, error); !error && entry != fs::end(entry);
         entry.increment(error)) {
      if (extension_of(entry->path()) == ".cavum" && !entry->path().filename().string().starts_with('.'))
        files.push_back(entry->path());
    }
    if (error)
      throw InputError(
          fmt::format("{}: The folder cannot be read in full: {}.", path.string(), error.message()));
    if (std::ssize(files) == before)
      throw InputError(path.string() + ": The folder holds no .cavum exam. Choose another.");
    std::sort(files.begin() + before, files.end());
  }
  return files;
}

}  // namespace cavum
