#include "cavum/workflows/importing.h"

#include <fmt/core.h>

#include <algorithm>

#include "cavum/core/masks.h"
#include "cavum/formats/dicom_origin.h"
#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/ecg_files.h"
#include "cavum/formats/emptying_table.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/outlines.h"
#include "cavum/formats/segmentations.h"
#include "cavum/formats/sequence.h"
#include "cavum/formats/volumes.h"
#include "cavum/unfolding/region.h"
#include "cavum/workflows/fusing.h"

namespace cavum {
namespace {

Id add_record(Exam& exam, const EmptyingRecord& record) {
  if (exam.details.subject.empty()) exam.details.subject = record.subject;
  if (exam.details.group.empty()) exam.details.group = record.group;
  exam.details.simulated = exam.details.simulated || record.simulated;
  const Id first = next_id(exam.scans);
  for (const EmptyingPoint& point : record.points) {
    exam.scans[next_id(exam.scans)] = {
        .minute = point.minute, .entered = point.volume, .excluded = point.excluded};
  }
  return first;
}

/// The one PLUS configuration beside a sweep that holds a calibration, if there is just one.
std::optional<Path> config_beside(const Path& sweep) {
  const auto calibrates = [](const Path& path) {
    try {
      const PlusConfig config = read_plus_config(path);
      return std::ranges::any_of(
          config.transforms, [&](const auto& fixed) { return fixed.transform.from == config.image_frame; });
    } catch (const InputError&) {
      return false;
    }
  };
  if (Path own = sweep.parent_path() / (plain_name(sweep) + ".xml"); calibrates(own)) return own;
  std::vector<Path> found;
  std::error_code ignored;
  for (const auto& entry :
       std::filesystem::directory_iterator(std::filesystem::absolute(sweep).parent_path(), ignored)) {
    if (extension_of(entry.path()) == ".xml" && entry.file_size(ignored) < 1'000'000 &&
        calibrates(entry.path()))
      found.push_back(entry.path());
  }
  return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

void try_config(Imported& imported, const Path& config) {
  Sweep sweep = *imported.sweep->sweep;
  Findings outdated, findings = imported.findings;
  place_frames(sweep, {}, outdated);
  std::erase_if(findings, [&](const Finding& finding) { return std::ranges::count(outdated, finding) > 0; });
  try {
    place_frames(sweep, read_plus_config(config), findings);
  } catch (const InputError&) {
    return;  // nobody asked for this configuration
  }
  if (!sweep.calibration) return;
  findings.push_back(
      {"calibration-beside-sweep", Severity::note,
       fmt::format(
           "The calibration comes from {}, beside the sweep. Check that it is this probe's, at this depth.",
           config.filename().string())});
  sweep.calibration_findings.push_back(findings.back());
  imported.sweep->sweep = std::make_shared<const Sweep>(std::move(sweep));
  imported.findings = std::move(findings);
}

Recording read_posed(const Path& path, const ImportOptions& options, Findings& findings,
                     const Progress& progress) {
  if (options.poses.table.empty() && !options.poses.pixel_mm)
    return read_recording(path, options.config, findings, progress);
  PoseReview review = preview_poses(path, options, progress.step(0, 2));
  if (!review.refusal.empty()) throw InputError(options.poses.table.string() + ": " + review.refusal);
  findings = review.findings;
  Findings outdated;
  return {std::move(review.sweep), read_recording(path, {}, outdated, progress.step(1, 2)).next_image};
}

/// Its labels lie over the scan's volume, and the outlines of one segment give that organ's volume.
VoxelVolume read_labels(const Path& path, const std::string& structure, Imported& imported) {
  if (structure.empty() && !structures_to_choose_from(path).empty()) {
    imported.findings.push_back({"no-segment-chosen", Severity::note,
                                 "It has several segments and none was chosen, so none is measured."});
    return read_volume(path, imported.findings);
  }
  Segment segment = read_segment(path, structure, imported.findings);
  imported.outlines = about(path.string(), [&] { return outlines_of(segment.mask()); });
  return std::move(segment.layer);
}

void add_patient(ExamDetails& details, const PatientRecord& patient) {
  if (!details.patient.study_uid.empty() || (!details.patient.id.empty() && details.patient.id != patient.id))
    return;
  details.patient = patient;
  if (details.subject.empty())
    details.subject = patient.name.empty() ? patient.id : readable_name(patient.name);
  if (details.date.empty()) details.date = readable_date(patient.study_date);
}

}  // namespace

PoseReview preview_poses(const Path& pictures, const ImportOptions& options, const Progress& progress) {
  Findings unplaced;
  Sweep sweep = read_recording(pictures, {}, unplaced, progress).sweep;
  const bool scaled = sweep.calibration.has_value();
  PoseReview review = review_poses(std::move(sweep), options.poses, options.config);
  // The first warning says why the pictures bring no scale.
  if (!scaled && !review.sweep.calibration && !unplaced.empty() && unplaced[0].code != "no-poses")
    review.findings.insert(review.findings.begin(), unplaced[0]);
  return review;
}

namespace {

Findings patient_mismatch(const Exam& exam, const Imported& imported) {
  const std::string& known = exam.details.patient.id;
  if (!imported.patient || known.empty() || imported.patient->id.empty() || imported.patient->id == known)
    return {};
  return {{"other-patient", Severity::check,
           "The DICOM file has another patient ID than this exam. Check that it is the same person."}};
}

Imported read_one(ExamFile& exam_file, const Path& path, FileKind kind, const ImportOptions& options,
                  const Progress& progress) {
  Imported imported{.path = path};
  if (kind == FileKind::sweep || kind == FileKind::picture) {
    Recording recording = read_posed(path, options, imported.findings, progress.step(0, 2));
    if (recording.sweep.format.pixels() == 0) {
      throw InputError(path.string() +
                       ": It holds a tracker's poses and no pictures. Open a sequence that has both.");
    }
    const Id pictures = exam_file.add_pictures(recording, progress.step(1, 2));
    imported.sweep = {0, pictures, std::make_shared<const Sweep>(std::move(recording.sweep))};
  } else if (kind == FileKind::volume) {
    const VoxelVolume volume =
        is_segmentation(path) ? read_labels(path, options.structure, imported)
        : is_dicom_folder(path)
            ? about(path.string(),
                    [&] {
                      return read_series(
                          series_named(dicom_series_in(path, imported.findings), options.series),
                          imported.findings, progress.step(0, 2));
                    })
            : read_volume(path, imported.findings, progress.step(0, 2));
    imported.voxels = exam_file.add_voxels(volume, progress.step(1, 2));
    imported.voxels->is_label_map = looks_like_labels(volume);
    imported.voxels->is_ct = value_range(volume).low < -500;
    imported.voxels->name = decode_text(plain_name(path));
    set_findings(*imported.voxels, imported.findings);
  } else if (kind == FileKind::ecg) {
    imported.ecg = read_ecg(path, {}, imported.findings);
  } else if (kind == FileKind::beats) {
    imported.r_peaks_s = read_beats_table(path, imported.findings);
  } else if (kind == FileKind::outlines) {
    imported.outlines = read_outlines(path, options.structure, imported.findings);
  } else if (kind == FileKind::emptying) {
    std::vector<EmptyingRecord> records = read_emptying_table(path, {}, imported.findings);
    if (records.size() > 1) {
      throw InputError(fmt::format("{}: It holds {} records, and an exam is one. Open it as a cohort.",
                                   path.string(), records.size()));
    }
    imported.record = std::move(records[0]);
  } else if (kind == FileKind::poses) {
    throw InputError(path.string() +
                     ": This is a table of poses. Import it with its cine or its folder of pictures.");
  } else {
    throw InputError(
        fmt::format("{}: This is {}. An exam takes sweeps, pictures, volumes, outlines and emptying tables.",
                    path.string(), described(kind)));
  }
  Findings told_above;
  const bool one_series = kind == FileKind::volume && is_dicom_folder(path) && !options.series.empty();
  if (const auto origin = read_dicom_origin(
          one_series ? series_named(dicom_series_in(path, told_above), options.series).files[0] : path)) {
    imported.patient = origin->patient;
    if (imported.voxels) imported.voxels->frame_uid = origin->frame_uid;
    if (!imported.outlines.empty()) imported.frame_uid = origin->frame_uid;
  }
  return imported;
}

FileKind kind_in(ImportRequest& request, const Path& path) {
  if (!request.kinds.contains(path)) request.kinds[path] = kind_of(path);
  return request.kinds[path];
}

/// With a study's folder taken apart, and each ECG after its recording.
std::vector<Path> in_reading_order(ImportRequest& request) {
  if (!request.options.poses.table.empty() || request.minutes.size() > 1) return request.paths;
  std::vector<Path> files, last;
  for (const Path& path : request.paths) {
    for (Path& part : parts_of(path)) {
      const FileKind kind = kind_in(request, part);
      (kind == FileKind::ecg || kind == FileKind::beats ? last : files).push_back(std::move(part));
    }
  }
  files.insert(files.end(), last.begin(), last.end());
  return files;
}

}  // namespace

std::vector<FileKind> sort_request(ImportRequest& request, const Progress& progress) {
  std::vector<FileKind> kinds;
  const std::vector<Path> picked = std::exchange(request.paths, {});
  for (const Path& path : picked) {
    progress.report(kinds.size(), picked.size());
    std::error_code ignored;
    const FileKind kind = std::filesystem::is_directory(path, ignored) && !is_scan_folder(path)
                              ? FileKind::emptying
                              : kind_in(request, path);
    if (kind != FileKind::config && kind != FileKind::poses) {
      request.paths.push_back(path);
      kinds.push_back(kind);
      continue;
    }
    Path& place = kind == FileKind::config ? request.config : request.options.poses.table;
    if (!place.empty() && place != path)
      throw InputError(fmt::format("{} is {}, and so is {}. Choose one.", path.filename().string(),
                                   described(kind), place.filename().string()));
    place = path;
  }
  if (!request.options.poses.table.empty() && request.paths.size() > 1)
    throw InputError("A table of poses goes with one cine, or one folder of pictures. Choose those two.");
  return kinds;
}

std::vector<Imported> read_for_import(ExamFile& exam_file, ImportRequest request, const Progress& progress) {
  if (!request.config.empty()) request.options.config = read_plus_config(request.config);
  const std::vector<Path> paths = in_reading_order(request);
  std::vector<Imported> all;
  for (const Path& path : paths) {
    const Imported& imported = all.emplace_back(read_one(
        exam_file, path, kind_in(request, path), request.options, progress.step(all.size(), paths.size())));
    const auto beside =
        request.config.empty() && imported.sweep && !imported.sweep->sweep->rotary && is_raster_file(path)
            ? config_beside(path)
            : std::nullopt;
    if (beside && !imported.sweep->sweep->calibration) try_config(all.back(), *beside);
  }
  return all;
}

std::optional<Id> add_imports(Exam& exam, const ImportRequest& request, std::span<const Imported> imports,
                              std::optional<Id> scan, Findings& findings) {
  append(findings, request.findings);
  const std::vector<double>& minutes = request.minutes;
  for (std::size_t i = 0; i < imports.size(); ++i) {
    const std::string name = imports[i].path.filename().string();
    append(findings, with_subject(patient_mismatch(exam, imports[i]), name));
    append(findings, with_subject(imports[i].findings, imports.size() > 1 ? name : ""));
    if (minutes.size() > 1) scan.reset();
    const Id added = add_imported(
        exam, imports[i], scan,
        minutes.empty() ? std::nullopt : std::optional(minutes[std::min(i, minutes.size() - 1)]));
    if (!imports[i].record) scan = added;
  }
  return scan;
}

Id add_imported(Exam& exam, const Imported& imported, std::optional<Id> scan, std::optional<double> minute) {
  if (imported.record) return add_record(exam, *imported.record);
  if (imported.patient) add_patient(exam.details, *imported.patient);
  const Id target = scan && exam.scans.contains(*scan) ? *scan : add_scan(exam, minute);
  if (imported.sweep) add_sweep(exam, {target, imported.sweep->pictures, imported.sweep->sweep});
  if (imported.ecg || !imported.r_peaks_s.empty()) {
    const std::vector<Id> recordings = exam.rotaries_of(target);
    if (recordings.empty())
      throw InputError(
          "An ECG or its beats go with a rotating probe's recording. Import that first, or with them.");
    if (imported.ecg) attach_ecg(exam, recordings.back(), *imported.ecg);
    if (!imported.ecg) exam.sweeps.at(recordings.back()).peaks = as_peaks(imported.r_peaks_s);
  }
  if (auto voxels = imported.voxels) {
    voxels->scan = target;
    add_voxels(exam, *voxels);
  }
  if (!imported.frame_uid.empty()) exam.scans.at(target).frame_uid = imported.frame_uid;
  for (const Outline& outline : imported.outlines) {
    exam.outlines[next_id(exam.outlines)] = {
        .scan = target, .imported = outline, .compartment = outline.compartment, .origin = Origin::imported};
  }
  return target;
}

void change_exam(const Path& path, const std::function<void(ExamFile&, Exam&)>& work) {
  const auto change = [&](const Path& file_path, ExamFile::Access access) {
    ExamFile file(file_path, access);
    file.commit(make_edit(file.load(), "", [&](Exam& exam) { work(file, exam); }));
  };
  std::error_code error;
  if (const auto size = std::filesystem::file_size(path, error); !error && size > 0)
    return change(path, ExamFile::Access::write);
  OutputFile output(path);
  change(output.path(), ExamFile::Access::create);
  if (std::filesystem::file_size(path, error) > 0 && !error) {
    throw InputError(path.string() + ": Another program made this exam meanwhile. Try again, to add to it.");
  }
  output.commit();
}

}  // namespace cavum
