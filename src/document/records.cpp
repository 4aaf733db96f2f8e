#include "cavum/document/records.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cavum/core/text.h"
#include "cavum/formats/emptying_table.h"
#include "cavum/formats/file_kind.h"

namespace cavum {
namespace {

std::vector<EmptyingRecord> records_in(const Path& path, const RecordOptions& options, Warnings& warnings,
                                       const Progress& progress) {
  const FileKind kind = kind_of(path);
  if (kind == FileKind::emptying || kind == FileKind::outlines)
    return read_emptying_table(path, options.meal_clock_min, warnings);
  if (kind != FileKind::exam) {
    throw InputError(fmt::format("{}: This is {}. Give an exam or a table of minutes and volumes.",
                                 path.string(), described(kind)));
  }
  const ExamFile file(path, ExamFile::Access::read);
  const Exam exam = file.load();
  return {record_of(exam, decode_text(plain_name(path)),
                    measure_exam(exam, &file, with_method(options.method), progress), warnings)
              .first};
}

std::string name_of_side(const ComparedSide& side, const ComparedSide& other) {
  std::string method = side.method ? name_of(*side.method) : "each scan's method";
  if (side.paths == other.paths) return method;
  const auto short_name = [](const Path& path) {
    return decode_text(plain_name(path.has_filename() ? path : path.parent_path()));
  };
  const std::string name = short_name(side.paths[0]) == short_name(other.paths[0])
                               ? decode_text(side.paths[0].string())
                               : short_name(side.paths[0]);
  return side.method == other.method ? name : fmt::format("{} ({})", name, method);
}

}  // namespace

ScanOverride with_method(std::optional<VolumeMethod> method) {
  if (!method) return {};
  return [method](Scan& scan) { scan.settings.method = *method; };
}

Records read_records(std::span<const Path> paths, const RecordOptions& options, const Progress& progress) {
  const std::vector<Path> files = with_folders_opened(paths);
  Records all;
  for (std::size_t f = 0; f < files.size(); ++f) {
    progress.report(f, files.size());
    Warnings warnings;
    try {
      std::ranges::move(records_in(files[f], options, warnings, progress.step(f, files.size())),
                        std::back_inserter(all.records));
    } catch (const InputError& error) {
      if (std::ranges::count(paths, files[f]) > 0) throw;
      all.warnings.push_back(fmt::format("Left out {}", error.what()));
    }
    all.sources.resize(all.records.size(), files[f]);
    for (const std::string& warning : warnings) {
      all.warnings.push_back(files.size() > 1 ? fmt::format("{}: {}", files[f].filename().string(), warning)
                                              : warning);
    }
  }
  if (all.records.empty()) throw InputError(all.warnings.empty() ? "No file was given." : all.warnings[0]);
  // Files of one name in different folders are different people, unless their exams say otherwise.
  std::map<std::string, std::set<Path>> folders;
  for (const Path& file : files) folders[decode_text(plain_name(file))].insert(file.parent_path());
  for (std::size_t r = 0; r < all.records.size(); ++r) {
    EmptyingRecord& record = all.records[r];
    if (folders[record.name].size() < 2) continue;
    const std::string name =
        fmt::format("{}/{}", decode_text(all.sources[r].parent_path().filename().string()), record.name);
    if (record.subject == record.name) record.subject = name;
    record.name = name;
  }
  return all;
}

Comparison compare_sides(const std::array<ComparedSide, 2>& sides, const Progress& progress) {
  const Records first = read_records(sides[0].paths, {sides[0].method}, progress.step(0, 2));
  const Records second = read_records(sides[1].paths, {sides[1].method}, progress.step(1, 2));
  if (sides[0].paths == sides[1].paths && first.records == second.records) {
    throw InputError(
        "Both sides hold the same volumes. Methods can be compared only on exams with outlines.");
  }
  return {{name_of_side(sides[0], sides[1]), name_of_side(sides[1], sides[0])},
          agreement_of(first.records, second.records),
          std::ranges::any_of(first.records, &EmptyingRecord::simulated)};
}

}  // namespace cavum
