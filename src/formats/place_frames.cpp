#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cavum/core/text.h"
#include "cavum/formats/limits.h"
#include "cavum/formats/plus_config.h"
#include "transform_graph.h"

namespace cavum {
namespace {

using Names = std::vector<std::string>;

bool touches(const NamedTransform& transform, const std::string& frame) {
  return transform.from == frame || transform.to == frame;
}

const std::string& other_end(const NamedTransform& transform, const std::string& frame) {
  return transform.from == frame ? transform.to : transform.from;
}

/// The transforms in force on each frame of a sweep.
class Graphs {
 public:
  Graphs(const Sweep& sweep, const PlusConfig& config) : image_(config.image_frame) {
    for (const Frame& frame : sweep.frames) {
      for (const NamedTransform& transform : frame.recorded) recorded_.emplace(transform.from, transform.to);
    }
    limits::require(real(recorded_.size() + config.transforms.size()), limits::transforms, "transforms");
    const auto calibration = std::ranges::find_if(config.transforms, [&](const PlusConfig::Fixed& fixed) {
      return fixed.transform.valid && touches(fixed.transform, image_);
    });
    if (calibration != config.transforms.end()) calibration_ = &*calibration;
    for (const Frame& frame : sweep.frames) {
      TransformGraph& graph = graphs_.emplace_back();
      // A configuration's calibration replaces a recorded one; a recorded pose replaces a configured one.
      for (const NamedTransform& transform : frame.recorded) {
        if (calibration_ == nullptr || !touches(transform, image_) || touches(transform, "CroppedImage"))
          graph.add(transform);
      }
      for (const auto& [transform, error_mm] : config.transforms) {
        const bool tracked = recorded_.contains({transform.from, transform.to}) ||
                             recorded_.contains({transform.to, transform.from});
        if (!tracked || touches(transform, image_)) graph.add(transform);
      }
    }
  }

  const TransformGraph& operator[](std::size_t frame) const { return graphs_[frame]; }
  const PlusConfig::Fixed* calibration() const { return calibration_; }
  bool records(const std::string& name) const {
    return std::ranges::any_of(recorded_,
                               [&](const auto& ends) { return ends.first == name || ends.second == name; });
  }

  /// The coordinate frame of the stored pixels.
  std::string pixels() const { return records("CroppedImage") ? "CroppedImage" : image_; }

  std::string probe() const {
    // A configuration made for calibrating ties the picture to the transducer, but not yet to anything
    // tracked.
    const bool tracked =
        std::ranges::any_of(recorded_, [&](const auto& ends) { return joins(image_, ends.first); });
    if (calibration_ != nullptr && !joins(image_, "Probe") && (tracked || !records("Probe")))
      return other_end(calibration_->transform, image_);
    if (calibration_ != nullptr || records("Probe")) return "Probe";
    return records("Tool") ? "Tool" : "Probe";
  }

  /// Where poses may lead, best first.
  Names references() const {
    Names names{"Reference", "Tracker"};
    for (const auto& [from, to] : recorded_) {
      if (from == probe() || (from == image_ && to != probe() && to != "CroppedImage")) names.push_back(to);
    }
    return names;
  }

  std::optional<Transform> first(const std::string& from, const std::string& to) const {
    for (const TransformGraph& graph : graphs_) {
      if (auto found = graph.find(from, to)) return found;
    }
    return std::nullopt;
  }
  bool joins(const std::string& from, const std::string& to) const { return first(from, to).has_value(); }

  std::string recorded_names() const {
    Names names;
    for (const auto& [from, to] : recorded_) names.push_back(fmt::format("{}To{}", from, to));
    return fmt::format("{}", fmt::join(names, ", "));
  }

 private:
  std::string image_;
  std::set<std::pair<std::string, std::string>> recorded_;
  const PlusConfig::Fixed* calibration_ = nullptr;
  std::vector<TransformGraph> graphs_;
};

std::string choose_reference(const Graphs& graphs, const PlusConfig& config, Findings& findings) {
  Names candidates = graphs.references();
  if (!config.reference_frame.empty()) candidates.insert(candidates.begin(), config.reference_frame);
  const auto found = std::ranges::find_if(candidates, [&](const std::string& name) {
    return graphs.joins(graphs.probe(), name) || graphs.joins(graphs.pixels(), name);
  });
  if (found == candidates.end()) return "";
  if (found != candidates.begin() && (graphs.records(candidates[0]) || !config.reference_frame.empty())) {
    findings.push_back(
        {"reference-not-tracked", Severity::note,
         fmt::format("{} was never tracked, so positions are relative to {}.", candidates[0], *found)});
  }
  return *found;
}

std::optional<Calibration> find_calibration(const Graphs& graphs, const PlusConfig& config,
                                            const std::string& reference) {
  const auto* fixed = graphs.calibration();
  if (const auto probe_from_image = graphs.first(graphs.pixels(), graphs.probe())) {
    return Calibration{*probe_from_image, fixed != nullptr ? fixed->error_mm : std::nullopt,
                       fixed != nullptr ? config.name : "the recording"};
  }
  // With ImageToReference alone, the picture's own corner stands for the probe.
  const auto placed = graphs.first(graphs.pixels(), reference);
  if (!placed) return std::nullopt;
  return Calibration{scaling({norm(placed->x), norm(placed->y), norm(placed->z)}), std::nullopt,
                     "the recording"};
}

void check_scale(const Sweep& sweep, Findings& findings) {
  if (sweep.calibration) {
    const auto [across, down] = sweep.calibration->spacing_mm();
    if (std::min(across, down) < 0.004 || std::max(across, down) > 5 || (across == 1 && down == 1)) {
      findings.push_back(
          {"unusual-pixel-size", Severity::check,
           fmt::format("The calibration makes a pixel {:.3g} by {:.3g} mm. Check that it is real and in mm.",
                       across, down),
           Remedy::calibrate});
    }
  }
  double farthest = 0;
  for (const Frame& frame : sweep.frames) {
    for (const NamedTransform& pose : frame.recorded) {
      if (pose.valid && pose.to == "Tracker") farthest = std::max(farthest, norm(pose.to_from_from.origin));
    }
  }
  if (farthest > 0 && farthest < 3) {
    findings.push_back(
        {"positions-near-tracker", Severity::check,
         "Every position is within 3 mm of the tracker. If the poses are in metres, convert them to mm."});
  }
}

void warn_of_gaps(const Sweep& sweep, const Graphs& graphs, Findings& findings) {
  if (graphs.recorded_names().empty()) {
    findings.push_back({"no-poses", Severity::note,
                        "There are no poses, so the pictures give no volume. Import them with a table of "
                        "poses, or record with a "
                        "tracker."});
  } else if (sweep.tracked_frames() == 0) {
    findings.push_back(
        {"no-valid-pose", Severity::note,
         fmt::format("No frame has a valid pose of {} (recorded: {}), so there can be no volume.",
                     graphs.probe(), graphs.recorded_names())});
  } else if (sweep.tracked_frames() < sweep.frames.size()) {
    findings.push_back(
        {"tracking-lost", Severity::note,
         fmt::format("Tracking was lost on {} of {}; outlines there do not count.",
                     sweep.frames.size() - sweep.tracked_frames(), counted(sweep.frames.size(), "frame"))});
  }
  if (sweep.calibration || sweep.format.pixels() == 0) return;
  if (graphs.recorded_names().empty()) {
    findings.push_back(
        {"no-calibration", Severity::note,
         "There is no calibration, so nothing can be measured. Give one, or the size of a pixel.",
         Remedy::calibrate});
  } else {
    findings.push_back(
        {"no-calibration", Severity::note,
         fmt::format("There is no calibration, so nothing can be measured. Give the PLUS configuration "
                     "(XML) that holds ImageTo{}.",
                     graphs.probe()),
         Remedy::calibrate});
  }
}

}  // namespace

Findings findings_of(const Sweep& sweep) {
  Findings findings = sweep.findings;
  append(findings, sweep.calibration_findings);
  check_scale(sweep, findings);
  return findings;
}

void place_scaled_frames(Sweep& sweep, PlusConfig config, Findings& findings) {
  const std::optional<Calibration> own = sweep.calibration;
  if (own && std::ranges::none_of(config.transforms, [&](const PlusConfig::Fixed& fixed) {
        return touches(fixed.transform, config.image_frame);
      })) {
    config.transforms.push_back({{config.image_frame, "Probe", own->probe_from_image}, {}});
    config.name = own->source;
  }
  if (config.region == EchoRegion{}) config.region = sweep.region;
  place_frames(sweep, config, findings);
  if (own && sweep.calibration &&
      distance(own->spacing_mm(), sweep.calibration->spacing_mm()) > 0.05 * norm(own->spacing_mm())) {
    findings.push_back({"calibration-for-other-depth", Severity::check,
                        fmt::format("The calibration makes a pixel {:.3g} mm deep, and {} makes it {:.3g} "
                                    "mm. Check that it is for this "
                                    "depth.",
                                    sweep.calibration->spacing_mm().y, own->source, own->spacing_mm().y),
                        Remedy::calibrate});
    sweep.calibration_findings.push_back(findings.back());
  }
}

void place_frames(Sweep& sweep, const PlusConfig& config, Findings& findings) {
  const Graphs graphs(sweep, config);
  sweep.reference = choose_reference(graphs, config, findings);
  sweep.calibration = find_calibration(graphs, config, sweep.reference);
  sweep.region = config.region;
  sweep.calibration_findings = sweep.calibration ? config.findings : Findings{};
  append(findings, sweep.calibration_findings);
  const std::string probe = graphs.probe(), pixels = graphs.pixels();
  for (std::size_t f = 0; f < sweep.frames.size(); ++f) {
    std::optional<Transform>& pose = sweep.frames[f].reference_from_probe;
    pose = graphs[f].find(sweep.calibration ? pixels : probe, sweep.reference);
    // Going by the picture's own placing keeps it right where a change of depth changed the calibration.
    if (pose && sweep.calibration) pose = *pose * inverse(sweep.calibration->probe_from_image);
    // Without a tracker's transform in the chain, a configuration alone would hold every frame in one place.
    if (sweep.frames[f].recorded.empty()) pose.reset();
  }
  if (const ProbeSetting& made = config.setting;
      made.width_px > 0 && (made.width_px != sweep.format.width || made.height_px != sweep.format.height)) {
    throw InputError(
        fmt::format("{} calibrates pictures of {} x {}, and these are {} x {}. Choose the calibration for "
                    "this probe and depth.",
                    config.name, made.width_px, made.height_px, sweep.format.width, sweep.format.height));
  }
  check_scale(sweep, findings);
  warn_of_gaps(sweep, graphs, findings);
}

}  // namespace cavum
