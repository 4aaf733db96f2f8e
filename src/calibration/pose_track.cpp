#include "cavum/calibration/pose_track.h"

#include <algorithm>
#include <numeric>

#include "cavum/core/statistics.h"

namespace cavum {

std::optional<Transform> pose_at(const std::deque<PoseSample>& samples, double time_s) {
  constexpr double same_s = 1e-4;
  const auto after = std::ranges::lower_bound(samples, time_s - same_s, {}, &PoseSample::time_s);
  if (after == samples.end()) return std::nullopt;
  if (after->time_s < time_s + same_s) return after->pose;
  if (after == samples.begin()) return std::nullopt;
  const PoseSample& before = *(after - 1);
  if (!before.pose || !after->pose || after->time_s - before.time_s > longest_pose_gap_s) return std::nullopt;
  return interpolated(*before.pose, *after->pose, (time_s - before.time_s) / (after->time_s - before.time_s));
}

double ClockFilter::operator()(double arrival_s) {
  constexpr std::size_t fewest = 5, most = 40;
  constexpr double pause_s = 0.08;
  arrivals_.push_back(arrival_s);
  if (arrivals_.size() > most) arrivals_.pop_front();
  double time_s = arrival_s;
  if (arrivals_.size() >= fewest) {
    std::vector<double> counts(arrivals_.size());
    std::iota(counts.begin(), counts.end(), 1 - real(counts.size()));
    time_s = fit_line(counts, std::vector(arrivals_.begin(), arrivals_.end())).intercept;
  }
  // After a pause the old rhythm says nothing.
  if (std::abs(time_s - arrival_s) > pause_s) arrivals_ = {time_s = arrival_s};
  return last_s_ = std::max(time_s, last_s_ + 1e-6);
}

}  // namespace cavum
