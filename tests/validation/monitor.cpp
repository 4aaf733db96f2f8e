#include "calibration/injected_faults.h"
#include "cavum/formats/sequence.h"
#include "support/files.h"
#include "validation/experiment.h"

namespace cavum {

void validate_monitor(Results& results) {
  constexpr std::uint64_t trials = 100;
  std::vector<std::pair<std::size_t, std::map<TrackingFault, int>>> real_alarms;
  for (const char* name : {"EightLandmarkPointsTrackedForPhantomRegistration.igs.mha",
                           "WaterTankBottomTranslationTrackerBuffer.igs.mha"}) {
    std::vector<PoseSample> samples;
    Findings ignored;
    const Path path = real_data("calibration") / name;
    for (const Frame& frame : std::filesystem::exists(path) ? read_sequence(path, {}, ignored).sweep.frames
                                                            : std::vector<Frame>{}) {
      const auto tool =
          std::ranges::find(frame.recorded, real_alarms.empty() ? "Stylus" : "Probe", &NamedTransform::from);
      samples.push_back({frame.time_s.value(), tool != frame.recorded.end() && tool->valid
                                                   ? std::optional(made_rigid(tool->to_from_from))
                                                   : std::nullopt});
    }
    real_alarms.emplace_back(samples.size(), alarms_on(samples));
  }
  std::map<TrackingFault, int> in_clean_runs;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    for (const auto& [fault, count] : alarms_on(hand_with({}, 1000 + seed))) ++in_clean_runs[fault];
  }

  results.table("The tracking monitor", {"Fault", "Found, of 100 injected", "Alarms in 100 clean runs",
                                         "Real stylus: poses flagged (%)", "Real probe: poses flagged (%)"});
  for (const TrackingFault fault : pose_faults) {
    double found = 0;
    for (std::uint64_t seed = 0; seed < trials; ++seed)
      found += alarms_on(hand_with(fault, 2000 + seed)).contains(fault) ? 1 : 0;
    std::vector<std::string> cells{name_of(fault), Results::judged(found, 95, 100, 0),
                                   std::to_string(in_clean_runs[fault])};
    for (auto& [count, alarms] : real_alarms)
      cells.push_back(count == 0 || fault == TrackingFault::distortion
                          ? ""
                          : fmt::format("{:.1f}", 100 * alarms[fault] / real(count)));
    results.row(cells);
  }
}

}  // namespace cavum
