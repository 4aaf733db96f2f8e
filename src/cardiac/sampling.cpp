#include "cavum/cardiac/sampling.h"

#include <fmt/core.h>

#include <set>

#include "cavum/core/statistics.h"
#include "cavum/core/text.h"

namespace cavum {
namespace {

double gap_percent_of(std::span<const Vec2> points) {
  constexpr int fine = 4, phases = 37 * fine, angles = 16 * fine;
  std::vector<bool> near(std::size_t{phases} * angles);
  for (const Vec2& point : points) {
    const Vec2 at = Vec2{point.x / cell_phase, point.y / cell_deg} * fine;
    for (int x = static_cast<int>(at.x) - fine; x <= at.x + fine; ++x) {
      for (int y = static_cast<int>(at.y) - fine; y <= at.y + fine; ++y) {
        if (distance(at, Vec2{real(x), real(y)}) <= fine)
          near[(x + phases) % phases * angles + (y + angles) % angles] = true;
      }
    }
  }
  return 100 * real(std::count(near.begin(), near.end(), false)) / real(near.size());
}

}  // namespace

Sampling sampling_of(const Sweep& sweep, const Rotation& rotation, std::span<const Beat> beats) {
  Sampling sampling;
  std::set<const Beat*> scanned;
  for (const Frame& frame : sweep.frames) {
    if (!frame.has_image || !frame.time_s) continue;
    const double middle_s = *frame.time_s + sweep.rotary->beam_interval_s * (sweep.format.height - 1) / 2;
    const auto beat = std::ranges::upper_bound(beats, middle_s, {}, &Beat::end_s);
    if (beat != beats.end() && middle_s >= beat->start_s) scanned.insert(&*beat);
    if (const auto phase = phase_at(beats, middle_s))
      sampling.points.push_back({*phase, 90 + std::remainder(rotation.angle_deg(middle_s) - 90, 180)});
  }
  std::vector<double> lengths;
  for (const Beat* beat : scanned) {
    if (beat->verdict == BeatVerdict::used) lengths.push_back(beat->end_s - beat->start_s);
  }
  sampling.beats_used = lengths.size();
  sampling.beats_rejected = scanned.size() - lengths.size();
  sampling.beat_s = lengths.empty() ? 0 : mean(lengths);
  sampling.gap_percent = gap_percent_of(sampling.points);

  // Frames that fell at random would leave this much.
  const double by_chance = 100 * std::exp(-pi * real(sampling.points.size()) / (37 * 16));
  sampling.locked = sampling.beats_used >= 3 && sampling.gap_percent > 8 + 1.3 * by_chance;
  if (sampling.locked) {
    add_finding(
        sampling,
        {"rotation-locked", Severity::check,
         fmt::format("The rotation and the heart rate are locked, and leave {:.0f} % of angles and phases "
                     "without a frame. "
                     "Change the rotation speed by about 2 %.",
                     sampling.gap_percent)});
  } else if (sampling.beats_used > 0 && sampling.gap_percent > 12) {
    add_finding(sampling,
                {"too-few-beats", Severity::check,
                 fmt::format("With {}, {:.0f} % of angles and phases have no frame. Record for longer.",
                             counted(sampling.beats_used, "beat"), sampling.gap_percent)});
  }
  if (sampling.beats_rejected > 0) {
    add_finding(sampling, {"beats-left-out", Severity::note,
                           fmt::format("{} of {} left out as irregular or excluded.", sampling.beats_rejected,
                                       counted(scanned.size(), "beat"))});
  }
  return sampling;
}

}  // namespace cavum
