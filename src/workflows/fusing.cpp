#include "cavum/workflows/fusing.h"

#include <fmt/core.h>

#include "cavum/core/version.h"
#include "stable_hash.h"

namespace cavum {
namespace {

std::vector<RPeak>& editable_peaks(Exam& exam, Id sweep) {
  StoredSweep& stored = exam.sweeps.at(sweep);
  try {
    stored.peaks = peaks_of(stored);
  } catch (const InputError&) {
    stored.peaks = {};  // the user marks them all
  }
  return stored.peaks;
}

std::vector<RPeak>::iterator peak_near(std::vector<RPeak>& peaks, double time_s) {
  if (peaks.empty()) throw InputError("There is no R peak to change.");
  return std::ranges::min_element(peaks, {},
                                  [&](const RPeak& peak) { return std::abs(peak.time_s - time_s); });
}

std::vector<GreyImage> beams_of(const ExamFile& file, const StoredSweep& stored, const Progress& progress) {
  return grey_pictures(
      {*stored.sweep, [&, frame = std::size_t{0}]() mutable { return file.picture(stored, frame++); }},
      progress);
}

void insert_peak(std::vector<RPeak>& peaks, RPeak peak) {
  if (!peaks.empty() && std::abs(peak_near(peaks, peak.time_s)->time_s - peak.time_s) < 0.1)
    throw InputError("There is an R peak within 0.1 s of this already.");
  peaks.insert(std::ranges::upper_bound(peaks, peak.time_s, {}, &RPeak::time_s), peak);
}

std::vector<StoredVoxels> store_fusion(ExamFile& file, const Exam& exam, Id scan, const Fusion& fusion,
                                       const Progress& progress) {
  std::vector<StoredVoxels> rows;
  for (const VoxelVolume* volume : {&fusion.certainty, &fusion.volume}) {
    if (volume->bytes.empty()) continue;
    StoredVoxels& stored = rows.emplace_back(file.add_voxels(*volume, progress));
    stored.scan = scan;
    stored.method =
        volume == &fusion.certainty ? certainty_method : "fusion " + name_of(fusion.kernel.method);
    stored.name = volume == &fusion.certainty ? certainty_method : name_of(fusion.kernel.method) + " fusion";
    stored.parameters =
        fmt::format("{} beats, {:.4f} turns/s", fusion.sampling.beats_used, fusion.rotation_hz);
    stored.version = program_version();
    stored.made_from = rotary_fingerprint(exam, scan);
    stored.probe_axes = Transform{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}, {}};
    set_findings(stored, fusion.findings);
  }
  return rows;
}

/// As version 0.1.0 stored it. It is only compared, so that those volumes do not all seem out of date.
std::string first_rotary_fingerprint(const StoredSweep& stored) {
  double sum = 0;
  for (const RPeak& peak : stored.peaks) sum += peak.time_s * (peak.excluded ? 1.37 : 1);
  for (const Frame& frame : stored.sweep->frames) {
    for (const Vec2& sample : frame.ecg) sum += sample.x * sample.y;
  }
  return fmt::format("beats: {} {:.12g}", stored.pictures, sum);
}

}  // namespace

Ecg ecg_of(const Sweep& sweep) {
  std::vector<Vec2> samples;
  for (const Frame& frame : sweep.frames) samples.insert(samples.end(), frame.ecg.begin(), frame.ecg.end());
  std::ranges::sort(samples, {}, [](Vec2 sample) { return std::pair(sample.x, sample.y); });
  return evenly_sampled(samples);
}

void attach_ecg(Exam& exam, Id sweep, const Ecg& ecg) {
  constexpr double margin_s = 2.5;  // for the beats at both ends
  Sweep changed = exam.sweep(sweep);
  const double first_s = changed.frames.front().time_s.value_or(0),
               last_s = changed.frames.back().time_s.value_or(0);
  if (ecg.end_s() <= first_s || ecg.start_s >= last_s) {
    throw InputError(fmt::format(
        "The frames run from {:.1f} to {:.1f} s and the ECG from {:.1f} to {:.1f} s, so their clocks do not "
        "overlap. Shift the ECG's times onto the frames' clock.",
        first_s, last_s, ecg.start_s, ecg.end_s()));
  }
  for (Frame& frame : changed.frames) frame.ecg.clear();
  for (std::size_t i = 0; i < ecg.mv.size(); ++i) {
    if (Interval{first_s - margin_s, last_s + margin_s}.contains(ecg.time_s(i)))
      changed.frames[0].ecg.push_back({ecg.time_s(i), std::round(ecg.mv[i] * 1e6) / 1e6});
  }
  exam.sweeps.at(sweep).sweep = std::make_shared<const Sweep>(std::move(changed));
  exam.sweeps.at(sweep).peaks.clear();
}

std::vector<RPeak> as_peaks(std::span<const double> times_s) {
  std::vector<RPeak> peaks(times_s.size());
  std::ranges::transform(times_s, peaks.begin(), [](double time_s) { return RPeak{time_s}; });
  return peaks;
}

std::vector<RPeak> peaks_of(const StoredSweep& stored) {
  if (!stored.peaks.empty()) return stored.peaks;
  const Ecg ecg = ecg_of(*stored.sweep);
  if (ecg.mv.empty()) throw InputError("The recording has no ECG. Import one, or a table of its beats.");
  return as_peaks(find_r_peaks(ecg));
}

void add_peak(Exam& exam, Id sweep, double time_s) { insert_peak(editable_peaks(exam, sweep), {time_s}); }

void move_peak(Exam& exam, Id sweep, double near_s, double to_s) {
  std::vector<RPeak>& peaks = editable_peaks(exam, sweep);
  const RPeak moved{to_s, peak_near(peaks, near_s)->excluded};
  peaks.erase(peak_near(peaks, near_s));
  insert_peak(peaks, moved);
}

void remove_peak(Exam& exam, Id sweep, double near_s) {
  std::vector<RPeak>& peaks = editable_peaks(exam, sweep);
  peaks.erase(peak_near(peaks, near_s));
}

void toggle_beat(Exam& exam, Id sweep, double time_s) {
  std::vector<RPeak>& peaks = editable_peaks(exam, sweep);
  const auto after = std::ranges::upper_bound(peaks, time_s, {}, &RPeak::time_s);
  if (after == peaks.begin() || after == peaks.end()) throw InputError("That is not within a whole beat.");
  after[-1].excluded = !after[-1].excluded;
}

BeatsReview review_beats(const StoredSweep& stored, const std::optional<Rotation>& rotation,
                         double tolerance) {
  BeatsReview review;
  try {
    review.ecg = ecg_of(*stored.sweep);
    review.peaks = peaks_of(stored);
    review.beats = beats_between(review.peaks, tolerance);
    if (rotation)
      review.findings = (review.sampling = sampling_of(*stored.sweep, *rotation, review.beats)).findings;
  } catch (const InputError& error) {
    review.findings = {{"no-beats", Severity::unusable, error.what()}};
  }
  return review;
}

Rotation estimated_rotation(const ExamFile& file, const StoredSweep& stored, const Progress& progress) {
  return {stored.sweep->frames[0].time_s.value_or(0),
          estimate_rotation_hz(*stored.sweep, beams_of(file, stored, progress))};
}

std::string rotary_fingerprint(const Exam& exam, Id scan) {
  const std::vector<Id> recordings = exam.rotaries_of(scan);
  if (recordings.empty()) return "beats: none";
  const StoredSweep& stored = exam.sweeps.at(recordings.back());
  StableHash hash;
  const auto mix = [&](double value) { hash.add(std::llround(value * 1e6)); };
  hash.add(stored.pictures);
  hash.add(std::ssize(stored.peaks));
  for (const RPeak& peak : stored.peaks) {
    mix(peak.time_s);
    hash.add(peak.excluded ? 1 : 0);
  }
  for (const Frame& frame : stored.sweep->frames) {
    for (const Vec2& sample : frame.ecg) {
      mix(sample.x);
      mix(sample.y);
    }
  }
  return "beats " + hash.text();
}

bool is_fusion_current(const Exam& exam, const StoredVoxels& voxels) {
  const std::vector<Id> recordings = exam.rotaries_of(voxels.scan);
  return voxels.made_from == rotary_fingerprint(exam, voxels.scan) ||
         (!recordings.empty() &&
          voxels.made_from == first_rotary_fingerprint(exam.sweeps.at(recordings.back())));
}

FusedScan fuse_scan(ExamFile& file, const Exam& exam, Id scan, const FusionSettings& settings,
                    Keeping keeping, const Progress& progress) {
  const StoredSweep& stored = exam.sweeps.at(exam.rotaries_of(scan).back());
  const std::vector<RPeak> peaks = peaks_of(stored);
  const Progress fusing = keeping == Keeping::in_exam ? progress.step(0, 2) : progress;
  FusedScan made{fuse(*stored.sweep, beams_of(file, stored, fusing.step(0, 8)), peaks, settings, fusing)};
  if (keeping == Keeping::result_only) return made;
  made.keep = [rows = store_fusion(file, exam, scan, made.result, progress.step(1, 2))](Exam& changed) {
    for (const StoredVoxels& row : rows) add_voxels(changed, row);
  };
  return made;
}

}  // namespace cavum
