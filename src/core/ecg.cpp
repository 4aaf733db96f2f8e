#include "cavum/core/ecg.h"

#include "cavum/core/error.h"
#include "cavum/core/statistics.h"

namespace cavum {

Ecg evenly_sampled(std::span<const Vec2> samples) {
  if (samples.size() < 2) return {};
  std::vector<double> steps(samples.size() - 1);
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = samples[i + 1].x - samples[i].x;
  // Times are often rounded, so the usual step is a mean, of those that are no gaps.
  const double longest_s = 2.5 * quantile(steps, 0.9), span_s = samples.back().x - samples[0].x;
  std::erase_if(steps, [&](double step) { return step > longest_s; });
  const double count = span_s / mean(steps);
  if (!(count >= 0.5 && count < 20 * real(samples.size()) + 1e5))
    throw InputError("The ECG's times stand still or leap. Give one stretch of it, with rising times.");
  Ecg ecg{samples[0].x, 1 / mean(steps), std::vector<float>(static_cast<std::size_t>(count + 1.001))};
  for (std::size_t i = 0, next = 1; i < ecg.mv.size(); ++i) {
    while (next + 1 < samples.size() && samples[next].x < ecg.time_s(i)) ++next;
    const Vec2 from = samples[next - 1], to = samples[next];
    ecg.mv[i] = static_cast<float>(
        to.x > from.x ? std::lerp(from.y, to.y, (ecg.time_s(i) - from.x) / (to.x - from.x)) : to.y);
  }
  return ecg;
}

}  // namespace cavum
