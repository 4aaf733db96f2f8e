#include "cavum/reconstruction/echo_region.h"

#include "cavum/core/samples.h"
#include "cavum/core/statistics.h"
#include "cavum/core/wide_vectors.h"

namespace cavum {
namespace {

using Pixels = std::vector<std::uint8_t>;

CAVUM_WIDE_VECTORS void count_changes(const float* now, float* last, float* changes, std::size_t count) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    changes[i] += now[i] != last[i] ? 1.0F : 0.0F;
    last[i] = now[i];
  }
}

/// The pixels of the largest connected part of `lit`.
std::vector<int> largest_patch(Pixels lit, int width) {
  std::vector<int> largest;
  for (int seed = 0; seed < std::ssize(lit); ++seed) {
    if (lit[seed] == 0) continue;
    std::vector<int> patch{seed};
    lit[seed] = 0;
    for (std::size_t next = 0; next < patch.size(); ++next) {
      const int at = patch[next], x = at % width;
      for (const int other : {x > 0 ? at - 1 : at, x + 1 < width ? at + 1 : at, at - width, at + width}) {
        if (other < 0 || other >= std::ssize(lit) || lit[other] == 0) continue;
        lit[other] = 0;
        patch.push_back(other);
      }
    }
    if (patch.size() > largest.size()) largest = std::move(patch);
  }
  return largest;
}

/// The patch's convex hull, which takes in shadows, without the hollow under a curved probe.
Pixels region_round(std::span<const int> patch, int width, int height) {
  std::vector<int> top(width, height), bottom(width, -1);
  for (const int at : patch) {
    top[at % width] = std::min(top[at % width], at / width);
    bottom[at % width] = std::max(bottom[at % width], at / width);
  }
  Polygon ends;
  for (int x = 0; x < width; ++x) {
    if (bottom[x] >= 0) ends.insert(ends.end(), {{real(top[x]), x - 0.01}, {real(bottom[x]), x + 0.01}});
  }
  const Polygon hull = convex_hull(ends);
  Pixels region(static_cast<std::size_t>(width) * height);
  for (int x = 0; x < width; ++x) {
    const std::vector<double> depths = crossings_at(hull, x);
    const int last = std::max(bottom[x], depths.empty() ? -1 : static_cast<int>(depths.back()));
    for (int y = top[x]; y <= last; ++y) region[static_cast<std::size_t>(y) * width + x] = 1;
  }
  return region;
}

}  // namespace

void EchoFinder::watch(const Image& picture) {
  now_.resize(picture.format.pixels());
  changes_.resize(now_.size());
  if (pictures_++ == 0) last_ = to_grey(picture);
  load_samples(picture.bytes.data(), picture.format.type, picture.format.channels, now_);
  count_changes(now_.data(), last_.values.data(), changes_.data(), now_.size());
}

std::vector<std::uint8_t> EchoFinder::echo_pixels() const {
  const int width = last_.width, height = last_.height, count = width * height;
  Pixels everything(count, 1);
  std::vector<double> still_rim;
  for (int at = 0; at < count; ++at) {
    const bool on_rim = at < width || at >= count - width || at % width == 0 || at % width == width - 1;
    if (on_rim && changes_[at] == 0) still_rim.push_back(last_.values[at]);
  }
  const double ground = still_rim.empty() ? -HUGE_VAL : quantile(still_rim, 0.5);
  Pixels changing(count);
  for (int at = 0; at < count; ++at) changing[at] = changes_[at] > 0 ? 1 : 0;
  // Saturated echoes are still too, and join the patch through their brightness.
  Pixels lit = changing;
  for (int at = 0; at < count; ++at) lit[at] = last_.values[at] != ground ? 1 : lit[at];
  Pixels region = region_round(largest_patch(lit, width), width, height);

  double inside = 0, still = 0, rim = 0, lively_rim = 0;
  for (int at = 0; at < count; ++at) {
    if (region[at] == 0) continue;
    inside += 1;
    still += lit[at] - changing[at];
    const int x = at % width;
    if (x > 0 && x + 1 < width && at >= width && at < count - width &&
        region[at - 1] + region[at + 1] + region[at - width] + region[at + width] == 4) {
      continue;
    }
    rim += 1;
    lively_rim += changes_[at] >= 0.5 * real(pictures_ - 1) ? 1 : 0;
  }
  if (pictures_ < 3 || inside < 0.05 * count || lively_rim < 0.15 * rim) return everything;
  // Within speckle, what never changes over many frames was drawn on.
  if (pictures_ >= 8 && still < 0.1 * inside) {
    for (int at = 0; at < count; ++at) region[at] = lit[at] == changing[at] ? region[at] : 0;
  }
  return region;
}

}  // namespace cavum
