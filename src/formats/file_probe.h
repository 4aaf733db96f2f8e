#pragma once

#include "cavum/formats/table.h"

namespace cavum {

/// One look at a file, which all formats share in saying whether it is theirs. Each part is read when it is
/// first asked for, and only once.
class FileProbe {
 public:
  /// `columns` are all that any format knows a table by.
  FileProbe(Path path, std::span<const Column> columns);

  const Path& path() const { return path_; }
  bool has_extension(std::initializer_list<std::string_view> extensions) const;
  bool is_folder() const { return type_ == std::filesystem::file_type::directory; }
  /// A pipe can be read only once, so it must not be looked into.
  bool is_pipe() const { return type_ == std::filesystem::file_type::fifo; }

  /// Throws InputError, naming the file, if it cannot be read.
  bool starts_with(std::string_view bytes) const;
  /// Empty for a workbook.
  const std::string& text() const;
  /// It has no headings if the file is no table.
  const TableGlance& table() const;
  /// The images of a folder, in the order of a sweep.
  const std::vector<Path>& images() const;
  /// Of a DICOM image or cine; 0 for any other file.
  std::size_t dicom_frames() const;

 private:
  Path path_;
  std::span<const Column> columns_;
  std::filesystem::file_type type_;
  mutable std::optional<std::string> start_, text_;
  mutable std::optional<TableGlance> table_;
  mutable std::optional<std::vector<Path>> images_;
  mutable std::optional<std::size_t> dicom_frames_;
};

// Each kind of table is known by its headings, and says which those are.
std::vector<Column> pose_headings();
bool is_pose_table(const FileProbe& file);
std::vector<Column> ecg_headings();
bool is_ecg(const FileProbe& file);
bool is_beats_table(const FileProbe& file);
std::vector<Column> emptying_headings();
bool is_emptying_table(const FileProbe& file);

}  // namespace cavum
