#pragma once

#include <span>
#include <vector>

#include "cavum/core/vec.h"

namespace cavum {

/// One lead, evenly sampled.
struct Ecg {
  double start_s = 0, rate_hz = 1;
  std::vector<float> mv;

  double time_s(std::size_t sample) const { return start_s + real(sample) / rate_hz; }
  double end_s() const { return time_s(mv.size()); }
};

/// From (seconds, mV) at rising times, at their usual rate. Gaps are bridged by straight lines.
/// Throws InputError if they span far more time than their number can fill.
Ecg evenly_sampled(std::span<const Vec2> samples);

struct RPeak {
  double time_s = 0;
  bool excluded = false;  ///< The user has left out the beat that it begins.
  bool operator==(const RPeak&) const = default;
};

}  // namespace cavum
