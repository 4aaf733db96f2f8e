#pragma once

#include "cavum/calibration/tracking_monitor.h"
#include "cavum/core/random.h"

namespace cavum {

/// Ten seconds of an unhurried hand at 100 Hz, with two sensors. `fault` spoils it from 5 to 6.5 s.
inline std::vector<PoseSample> hand_with(std::optional<TrackingFault> fault, std::uint64_t seed) {
  Random random(seed);
  const Vec3 along = random.direction(), axis = random.direction();
  const double speed = fault == TrackingFault::jitter ? 2 : random.uniform(5, 50),
               size = random.uniform(1, 2);
  std::vector<PoseSample> samples;
  for (int i = 0; i < 1000; ++i) {
    const double t = i / 100.0, spell_s = std::clamp(t - 5, 0.0, 1.5);
    const bool spoilt = spell_s > 0 && spell_s < 1.5;
    const auto is = [&](TrackingFault kind) { return spoilt && fault == kind; };
    Vec3 at = Vec3{300, 0, 0} + along * (2 * speed * std::sin(t / 2)) +
              random.normal3(is(TrackingFault::jitter) ? size : 0.12);
    if (fault == TrackingFault::fast) at += axis * (220 * size * std::sin(spell_s * pi / 1.5) / 2);
    if (fault == TrackingFault::range) at.x += 600 * std::sin(std::clamp(t - 2.5, 0.0, 6.0) * pi / 6);
    if (is(TrackingFault::jump)) at += axis * (20 * size);
    if (is(TrackingFault::flip)) at = -at;
    PoseSample& sample =
        samples.emplace_back(PoseSample{t, translation(at) * rotation(axis * (0.4 * std::sin(t)))});
    sample.second_mm = (*sample.pose)(Vec3{50 + (is(TrackingFault::distortion) ? 3 * size : 0), 0, 0}) +
                       random.normal3(0.12);
    if (is(TrackingFault::stale)) sample = {t, samples[500].pose, samples[500].second_mm};
    if (is(TrackingFault::lost)) sample.pose.reset();
  }
  return samples;
}

/// For each fault, the number of samples that are flagged with it as they arrive.
inline std::map<TrackingFault, int> alarms_on(const std::vector<PoseSample>& samples) {
  TrackingMonitor monitor(760);
  std::map<TrackingFault, int> alarms;
  for (const PoseSample& sample : samples) {
    monitor.add(sample);
    for (const TrackingFault fault : monitor.at(sample.time_s).faults) ++alarms[fault];
  }
  return alarms;
}

inline constexpr std::array pose_faults{TrackingFault::lost, TrackingFault::stale,     TrackingFault::range,
                                        TrackingFault::flip, TrackingFault::jitter,    TrackingFault::jump,
                                        TrackingFault::fast, TrackingFault::distortion};

}  // namespace cavum
