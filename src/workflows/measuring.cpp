#include "cavum/workflows/measuring.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cavum/core/curve.h"
#include "cavum/core/text.h"
#include "cavum/workflows/proposals.h"
#include "volume_findings.h"

namespace cavum {
namespace {

/// Of the outlined area. The tips of an organ are often unsure, and hold less than this.
constexpr double most_share_left_to_unsure = 0.08;

/// Inner and outer walls would be taken for holes in each other. The outer count only if there are no others.
std::vector<Id> outlines_of_one_side(const Exam& exam, Id scan, Findings& findings) {
  std::vector<Id> ids = exam.outlines_of(scan);
  const auto count = [&](WallSide side) {
    return static_cast<std::size_t>(std::ranges::count_if(
        ids, [&](Id id) { return exam.outlines.at(id).accepted && exam.outlines.at(id).side == side; }));
  };
  const std::size_t outer = count(WallSide::outer);
  if (outer == 0) return ids;
  if (count(WallSide::inner) == 0) {
    findings.push_back({"outer-wall", Severity::check,
                        "The outlines follow the outer wall, so the volume includes the wall itself."});
    return ids;
  }
  findings.push_back(
      {"outer-outlines-left-out", Severity::note,
       fmt::format("{} of the outer wall left out, as others follow the inner.", counted(outer, "outline"))});
  std::erase_if(ids, [&](Id id) { return exam.outlines.at(id).side == WallSide::outer; });
  return ids;
}

ScanInput gather(const Exam& exam, Id scan) {
  ScanInput input;
  std::size_t unplaced = 0, proposed = 0;
  std::set<std::string> references;
  bool uncalibrated = false;
  for (const Id id : outlines_of_one_side(exam, scan, input.findings)) {
    const StoredOutline& stored = exam.outlines.at(id);
    auto outline = stored.accepted ? outline_in_space(exam, id) : std::nullopt;
    const Sweep* sweep = stored.frame ? &exam.sweep(stored.frame->sweep) : nullptr;
    uncalibrated = uncalibrated || (sweep != nullptr && !sweep->calibration);
    if (!outline) {
      ++(stored.accepted ? unplaced : proposed);
      continue;
    }
    input.outlines.push_back(std::move(*outline));
    input.outline_ids.push_back(id);
    if (sweep == nullptr) continue;
    references.insert(sweep->reference);
    input.settings.pose_error_mm = std::max(input.settings.pose_error_mm.value_or(0),
                                            sweep->calibration->rms_mm.value_or(default_pose_error_mm));
  }
  if (unplaced > 0) {
    input.findings.push_back({"outlines-unplaced", Severity::note,
                              fmt::format("{} left out, for lack of {}.", counted(unplaced, "outline"),
                                          uncalibrated ? "a calibration" : "a pose")});
  }
  if (proposed > 0) input.findings.push_back(not_counted_finding(proposed));
  append(input.findings, findings_of_images(exam, scan, input.outline_ids));
  if (!input.outlines.empty() &&
      share_left_to_unsure(exam, scan, exam.outlines.at(input.outline_ids[0]).side) >
          most_share_left_to_unsure) {
    input.problem =
        "Much of the organ has only unsure proposals, so a volume would be too small. Review them, and "
        "accept, "
        "correct or reject each.";
  }
  if (references.size() > 1) {
    input.problem = fmt::format(
        "The sweeps' poses lead to different frames ({}), so their outlines do not fit together. "
        "Import them with one configuration.",
        fmt::join(references, ", "));
  }
  return input;
}

/// The outlined scan before this one, or else the one after. A fasting stomach is too unlike a full one.
std::vector<Outline> default_template(const Exam& exam, Id scan) {
  std::vector<Id> order = exam.scans_in_order();
  const auto self = std::ranges::find(order, scan);
  std::reverse(order.begin(), self);
  order.erase(self);
  for (const bool fasting : {false, true}) {
    for (const Id other : order) {
      if ((exam.scans.at(other).minute.value_or(1) <= 0) != fasting) continue;
      if (ScanInput input = gather(exam, other); input.outlines.size() >= 3) return std::move(input.outlines);
    }
  }
  return {};
}

OutlineSize size_in_space(std::span<const Vec3> points) {
  double circumference_mm = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    circumference_mm += distance(points[i], points[(i + 1) % points.size()]);
  return {enclosed_area_mm2({{points.begin(), points.end()}}), circumference_mm};
}

}  // namespace

Finding not_counted_finding(std::size_t proposals) {
  return {"proposals-not-counted", Severity::note,
          fmt::format("{} not counted until accepted.", counted(proposals, "proposal")),
          Remedy::review_proposals};
}

ScanInput scan_input(const Exam& exam, Id scan, const ScanOverride& adjust) {
  Scan stored = exam.scans.at(scan);
  if (adjust) adjust(stored);
  ScanInput input = gather(exam, scan);
  if (!stored.settings.pose_error_mm) stored.settings.pose_error_mm = input.settings.pose_error_mm;
  input.settings = stored.settings;
  if (stored.settings.method == VolumeMethod::ffd) {
    input.template_outlines = !stored.template_outlines.empty() ? stored.template_outlines
                              : stored.template_scan            ? gather(exam, *stored.template_scan).outlines
                                                                : default_template(exam, scan);
  }
  input.overruling = stored.overruling;
  std::string remarks = fmt::format("{}{}", input.problem, fmt::join(input.outline_ids, ","));
  for (const Finding& finding : input.findings) remarks += name_of(finding.severity) + finding.message;
  if (input.overruling)
    remarks += fmt::format("{}{}", input.overruling->reason, fmt::join(input.overruling->codes, ","));
  input.fingerprint = fingerprint_of(input.outlines, input.settings, input.template_outlines, remarks);
  return input;
}

VolumeResult measure(const ScanInput& input, const Progress& progress) {
  if (!input.problem.empty()) throw InputError(input.problem);
  VolumeResult result = measure_volume(input.outlines, input.settings, input.template_outlines, progress);
  complete_findings(result, input);
  return result;
}

ScanVolume measure_scan(const Exam& exam, Id scan, const ScanInput& input, const Progress& progress) {
  if (const auto& entered = exam.scans.at(scan).entered; entered && input.outlines.empty()) {
    VolumeResult result{*entered};
    complete_findings(result, {.overruling = input.overruling});
    return {result};
  }
  try {
    const auto result = std::make_shared<const VolumeResult>(measure(input, progress));
    return {*result, result};
  } catch (const InputError& error) {
    Warnings reasons = messages_of(input.findings);
    reasons.emplace_back(error.what());
    return {.problem = fmt::format("{}", fmt::join(reasons, " "))};
  }
}

std::map<VolumeMethod, ScanVolume> measure_by_each_method(const Exam& exam, Id scan,
                                                          const ScanOverride& adjust,
                                                          const Progress& progress) {
  constexpr std::size_t count = EnumNames<VolumeMethod>::names.size();
  std::map<VolumeMethod, ScanVolume> volumes;
  for (std::size_t i = 0; i < count; ++i) {
    const auto method = static_cast<VolumeMethod>(i);
    const ScanInput input = scan_input(exam, scan, [&](Scan& changed) {
      if (adjust) adjust(changed);
      changed.settings.method = method;
    });
    volumes.emplace(method, measure_scan(exam, scan, input, progress.step(i, count)));
  }
  return volumes;
}

ExamVolumes measure_exam(const Exam& exam, const ExamFile* stored, const ScanOverride& adjust,
                         const Progress& progress) {
  ExamVolumes volumes;
  for (const auto& [id, scan] : exam.scans) {
    const ScanInput input = scan_input(exam, id, adjust);
    const auto known = stored != nullptr ? stored->stored_result(id, input.fingerprint) : std::nullopt;
    volumes.emplace(id,
                    known ? ScanVolume{known}
                          : measure_scan(exam, id, input, progress.step(volumes.size(), exam.scans.size())));
  }
  return volumes;
}

std::pair<EmptyingRecord, std::vector<Id>> record_of(const Exam& exam, const std::string& name,
                                                     const ExamVolumes& volumes, Findings& findings) {
  EmptyingRecord record{name,
                        exam.details.subject.empty() ? name : exam.details.subject,
                        exam.details.group,
                        {},
                        exam.simulated()};
  std::vector<Id> scans;
  for (const Id id : exam.scans_in_order()) {
    const Scan& scan = exam.scans.at(id);
    const ScanVolume& volume = volumes.at(id);
    const auto warn = [&](Finding finding) {
      // Every antral estimate carries the same limits, which are worth saying once.
      if (finding.code != "antral-estimate") {
        finding.message = fmt::format("{}: {}", scan_title(exam, id), finding.message);
        finding.concerns.scan = id;
      }
      if (std::ranges::count(findings, finding.message, &Finding::message) == 0)
        findings.push_back(std::move(finding));
    };
    if (!volume.summary) {
      if (volume.problem.empty()) continue;
      warn(exam.outlines_of(id).empty() ? Finding{"no-outlines", Severity::note, "It has no outlines yet."}
                                        : findings_of(volume)[0]);
    } else if (!scan.minute) {
      warn({"no-time", Severity::note, "It has no time, so it is not on the curve."});
      std::ranges::for_each(volume.summary->findings, warn);
    } else {
      record.points.push_back({*scan.minute, *volume.summary, scan.excluded});
      scans.push_back(id);
      if (!scan.excluded.empty()) continue;
      std::ranges::for_each(volume.summary->findings, warn);
    }
  }
  return {record, scans};
}

OutlineSize size_of(std::span<const Vec2> curve_px, const Calibration& calibration) {
  std::vector<Vec3> points(curve_px.size());
  std::ranges::transform(curve_px, points.begin(), calibration.probe_from_image);
  return size_in_space(points);
}

std::optional<OutlineSize> size_of(const Exam& exam, Id outline) {
  const StoredOutline& stored = exam.outlines.at(outline);
  if (!stored.frame) return size_in_space(stored.imported.points_mm);
  const auto& calibration = exam.sweep(stored.frame->sweep).calibration;
  if (!calibration) return std::nullopt;
  return size_of(smooth_curve(stored.points_px), *calibration);
}

std::optional<double> length_mm(const Exam& exam, const Caliper& caliper) {
  const auto& calibration = exam.sweep(caliper.frame.sweep).calibration;
  if (!calibration) return std::nullopt;
  return distance(calibration->probe_from_image(caliper.from_px),
                  calibration->probe_from_image(caliper.to_px));
}

Findings findings_of_scale(const Sweep& sweep) {
  Findings findings = findings_of(sweep);
  std::erase_if(findings, [](const Finding& finding) {
    constexpr std::array of_poses{"malformed-poses",   "positions-near-tracker", "unusual-travel",
                                  "frames-move-askew", "frames-move-in-plane",   "pose-of-first-pixel"};
    return std::ranges::count(of_poses, finding.code) > 0;
  });
  return findings;
}

Findings findings_of(const Exam& exam, const StoredOutline& outline) {
  return outline.frame ? findings_of_scale(exam.sweep(outline.frame->sweep)) : Findings{};
}

Findings findings_of(const Exam& exam, const Caliper& caliper) {
  const Sweep& sweep = exam.sweep(caliper.frame.sweep);
  Findings findings = findings_of_scale(sweep);
  if (!sweep.shows(caliper.from_px) || !sweep.shows(caliper.to_px)) {
    findings.push_back({"outside-echo-region",
                        Severity::check,
                        "An end lies outside the echo region, where the scale may not hold.",
                        {},
                        {.sweep = caliper.frame.sweep, .frame = caliper.frame.frame}});
  }
  return findings;
}

}  // namespace cavum
