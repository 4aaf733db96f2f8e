#include "dropout.h"

#include <numeric>

namespace cavum {

std::vector<bool> rays_through_dropout(const Mesh& sphere, std::span<const std::optional<double>> beyond_mm, double step_mm) {
  const std::size_t count = beyond_mm.size();
  const auto for_edges = [&](const auto& visit) {
    for (const auto& corners : sphere.triangles) {
      for (std::size_t i = 0; i < 3; ++i) visit(corners[i], corners[(i + 1) % 3]);
    }
  };
  std::vector<std::size_t> patch(count), sizes(count);
  std::iota(patch.begin(), patch.end(), 0);
  for (bool merged = true; std::exchange(merged, false);) {
    for_edges([&](std::size_t a, std::size_t b) {
      if (patch[a] <= patch[b] || !beyond_mm[a] || !beyond_mm[b] || std::abs(*beyond_mm[a] - *beyond_mm[b]) > step_mm) return;
      patch[a] = patch[b];
      merged = true;
    });
  }
  for (const std::size_t first : patch) ++sizes[first];
  const auto wall = static_cast<std::size_t>(std::ranges::max_element(sizes) - sizes.begin());

  std::vector<int> outward(count);
  for_edges([&](std::size_t a, std::size_t b) {
    if (patch[a] != wall && patch[b] == wall && beyond_mm[a] && beyond_mm[b]) outward[patch[a]] += *beyond_mm[a] > *beyond_mm[b] ? 1 : -1;
  });
  // A papillary muscle before such a patch hides more of it.
  const std::vector<int> at_first = outward;
  for_edges([&](std::size_t a, std::size_t b) {
    if (at_first[patch[a]] > 0 && patch[b] != wall) outward[patch[b]] = 1;
  });
  std::vector<bool> through(count);
  for_edges([&](std::size_t a, std::size_t b) {
    if (outward[patch[a]] > 0) through[a] = through[b] = true;
  });
  return through;
}

}  // namespace cavum
