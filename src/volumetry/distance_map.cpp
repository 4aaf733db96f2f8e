#include "distance_map.h"

#include <algorithm>

#include "cavum/core/plane.h"

namespace cavum {
namespace {

constexpr float far = 1e6F;

/// Replaces each squared distance of a line by the lower envelope of the parabolas that stand on them
/// (Felzenszwalb and Huttenlocher).
void spread_along(std::vector<float>& line) {
  const std::vector<float> heights = line;
  std::vector<std::size_t> parabolas;
  std::vector<double> starts;
  for (std::size_t q = 0; q < line.size(); ++q) {
    if (heights[q] >= far) continue;
    double start = -far;
    while (!parabolas.empty()) {
      const std::size_t p = parabolas.back();
      start = (heights[q] - heights[p] + square(real(q)) - square(real(p))) / (2 * real(q - p));
      if (start > starts.back()) break;
      parabolas.pop_back();
      starts.pop_back();
    }
    parabolas.push_back(q);
    starts.push_back(start);
  }
  for (std::size_t q = 0, k = 0; q < line.size() && !parabolas.empty(); ++q) {
    while (k + 1 < parabolas.size() && starts[k + 1] < real(q)) ++k;
    line[q] = heights[parabolas[k]] + static_cast<float>(square(real(q) - real(parabolas[k])));
  }
}

}  // namespace

DistanceMap::DistanceMap(std::span<const Vec3> points) {
  constexpr double cells_across = 110, margin = 8;
  const Transform frame_from_space = inverse(principal_frame(points));
  const Box box = bounds(points, frame_from_space);
  step_mm_ = norm(box.size()) / cells_across;
  grid_from_space_ = translation({margin, margin, margin}) * scaling(Vec3{1, 1, 1} / step_mm_) *
                     translation(-box.low) * frame_from_space;
  for (std::size_t a = 0; a < 3; ++a)
    size_[a] = static_cast<std::size_t>(box.size()[a] / step_mm_ + 2 * margin) + 2;
  stride_ = {1, size_[0], size_[0] * size_[1]};
  steps_.assign(stride_[2] * size_[2], far);
  for (const Vec3& point : points) {
    const Vec3 p = grid_from_space_(point);
    std::size_t index = 0;
    for (std::size_t a = 0; a < 3; ++a) index += static_cast<std::size_t>(std::lround(p[a])) * stride_[a];
    steps_[index] = 0;
  }
  for (std::size_t a = 0; a < 3; ++a) {
    const std::size_t b = (a + 1) % 3, c = (a + 2) % 3;
    std::vector<float> line(size_[a]);
    for (std::size_t row = 0; row < size_[b] * size_[c]; ++row) {
      const std::size_t first = row % size_[b] * stride_[b] + row / size_[b] * stride_[c];
      for (std::size_t i = 0; i < line.size(); ++i) line[i] = steps_[first + i * stride_[a]];
      spread_along(line);
      for (std::size_t i = 0; i < line.size(); ++i) steps_[first + i * stride_[a]] = line[i];
    }
  }
  for (float& value : steps_) value = std::sqrt(value);
}

double DistanceMap::operator()(Vec3 point) const {
  const Vec3 wanted = grid_from_space_(point);
  Vec3 p, fraction;
  std::size_t first = 0;
  for (std::size_t a = 0; a < 3; ++a) {
    p[a] = std::clamp(wanted[a], 0.0, real(size_[a]) - 1.001);
    fraction[a] = p[a] - std::floor(p[a]);
    first += static_cast<std::size_t>(p[a]) * stride_[a];
  }
  double steps = distance(p, wanted);
  for (std::size_t corner = 0; corner < 8; ++corner) {
    double weight = 1;
    std::size_t index = first;
    for (std::size_t a = 0; a < 3; ++a) {
      const bool upper = ((corner >> a) & 1U) != 0;
      weight *= upper ? fraction[a] : 1 - fraction[a];
      if (upper) index += stride_[a];
    }
    steps += weight * steps_[index];
  }
  return steps * step_mm_;
}

Vec3 DistanceMap::gradient(Vec3 point) const {
  Vec3 result;
  for (std::size_t a = 0; a < 3; ++a) {
    Vec3 step;
    step[a] = step_mm_ / 2;
    result[a] = ((*this)(point + step) - (*this)(point - step)) / step_mm_;
  }
  return result;
}

}  // namespace cavum
