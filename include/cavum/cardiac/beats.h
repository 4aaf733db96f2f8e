#pragma once

#include <optional>

#include "cavum/core/ecg.h"
#include "cavum/core/error.h"

namespace cavum {

/// The times of the R peaks, at any polarity and at 50 samples a second or more.
/// Throws InputError for an ECG that is flat, too short, or only noise.
std::vector<double> find_r_peaks(const Ecg& ecg);

/// The time of the largest deflection within `reach_s` of `time_s`.
double nearest_deflection(const Ecg& ecg, double time_s, double reach_s);

enum class BeatVerdict { used, irregular, excluded };

struct Beat {
  double start_s = 0, end_s = 0;
  BeatVerdict verdict = BeatVerdict::used;
};

/// From each peak to the next. A beat is irregular if its length differs from the usual one by more than
/// `tolerance` of that, as the beats before and after an ectopic peak do.
std::vector<Beat> beats_between(std::span<const RPeak> peaks, double tolerance = 0.15);

/// From 0 up to 1, within a beat that is used.
std::optional<double> phase_at(std::span<const Beat> beats, double time_s);

}  // namespace cavum
