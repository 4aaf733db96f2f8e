#include "cavum/core/statistics.h"

#include <algorithm>
#include <numeric>

#include "cavum/core/vec.h"

namespace cavum {
namespace {

double co_moment(std::span<const double> x, std::span<const double> y) {
  const double mean_x = mean(x), mean_y = mean(y);
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += (x[i] - mean_x) * (y[i] - mean_y);
  return sum;
}

}  // namespace

double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / real(values.size());
}

double standard_deviation(std::span<const double> values) {
  return std::sqrt(co_moment(values, values) / real(values.size() - 1));
}

double quantile(std::vector<double> values, double fraction) {
  const double rank = fraction * real(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(rank);
  std::ranges::nth_element(values, below);
  if (below + 1 == values.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, values.end()), rank - std::floor(rank));
}

Line fit_line(std::span<const double> x, std::span<const double> y) {
  const double xx = co_moment(x, x), xy = co_moment(x, y), yy = co_moment(y, y);
  Line line{.intercept = mean(y) - xy / xx * mean(x), .slope = xy / xx};
  if (yy > 0) line.r = xy / std::sqrt(xx * yy);
  if (x.size() > 2) line.standard_error = std::sqrt(std::max(0.0, yy - xy * xy / xx) / real(x.size() - 2));
  return line;
}

}  // namespace cavum
