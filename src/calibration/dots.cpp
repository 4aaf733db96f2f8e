#include <algorithm>

#include "cavum/calibration/echoes.h"
#include "cavum/core/statistics.h"

namespace cavum {
namespace {

struct Blob {
  Vec2 centre;
  double width = 0;
  bool merged = false;  ///< It is the shoulder of a stronger one.
};

/// Floods down from a peak to half of its height, and marks those pixels in `taken`. An echo trails off
/// unevenly, so only its top counts towards the centre.
Blob blob_at(const GreyImage& grey, int x, int y, double dark, GreyImage& taken) {
  const float peak = grey.at(x, y);
  const double floor = (peak + dark) / 2;
  Blob blob;
  double total = 0;
  int left = x, right = x;
  taken.at(x, y) = peak;
  for (std::vector<std::pair<int, int>> open{{x, y}}; !open.empty();) {
    const auto [u, v] = open.back();
    open.pop_back();
    const double weight = std::max(0.0, grey.at(u, v) - std::lerp(dark, peak, 0.85));
    blob.centre += Vec2{real(u), real(v)} * weight;
    total += weight;
    std::tie(left, right) = std::pair(std::min(left, u), std::max(right, u));
    for (const auto& [a, b] : {std::pair(u - 1, v), {u + 1, v}, {u, v - 1}, {u, v + 1}}) {
      if (a < 0 || b < 0 || a >= grey.width || b >= grey.height || grey.at(a, b) <= floor) continue;
      blob.merged = blob.merged || taken.at(a, b) > peak;
      if (taken.at(a, b) > -HUGE_VALF) continue;
      taken.at(a, b) = peak;
      open.emplace_back(a, b);
    }
  }
  blob.centre = blob.centre / total;
  blob.width = right - left;
  return blob;
}

}  // namespace

std::vector<EchoDot> find_dots(const Image& image, const EchoRegion& region, std::size_t most) {
  const double sd_px = std::max(1.0, image.format.width / 400.0);
  const GreyImage grey = blurred(to_grey(image), {sd_px, sd_px});
  std::vector<double> sample;
  for (std::size_t i = 0; i < grey.values.size(); i += 101) sample.push_back(grey.values[i]);
  const double dark = quantile(sample, 0.5),
               least_rise = std::max(4 * (quantile(sample, 0.9) - dark),
                                     0.05 * (std::ranges::max(grey.values) - dark));

  std::vector<std::pair<int, int>> peaks;
  for (int y = 1; y + 1 < grey.height; ++y) {
    for (int x = 1; x + 1 < grey.width; ++x) {
      const float value = grey.at(x, y);
      if (value <= dark + least_rise || !region.contains({real(x), real(y)})) continue;
      if (value >= std::max({grey.at(x - 1, y), grey.at(x + 1, y), grey.at(x, y - 1), grey.at(x, y + 1)}))
        peaks.emplace_back(x, y);
    }
  }
  const auto rise = [&](std::pair<int, int> peak) { return grey.at(peak.first, peak.second) - dark; };
  std::ranges::sort(peaks, std::greater{}, rise);

  std::vector<EchoDot> dots;
  GreyImage taken(grey.width, grey.height, -HUGE_VALF);
  for (const auto& [x, y] : peaks) {
    if (taken.at(x, y) > -HUGE_VALF || dots.size() == most) continue;
    const Blob blob = blob_at(grey, x, y, dark, taken);
    if (!blob.merged && blob.width < grey.width / 12.0)
      dots.push_back({blob.centre, rise({x, y}) / rise(peaks[0])});
  }
  return dots;
}

}  // namespace cavum
