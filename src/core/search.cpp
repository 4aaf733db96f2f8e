#include "cavum/core/search.h"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace cavum {

Minimum minimum_between(const std::function<double(double)>& function, double low, double high, int starts) {
  const double step = (high - low) / (starts - 1);
  Minimum best{low, function(low)};
  for (int i = 1; i < starts; ++i) {
    if (const double value = function(low + i * step); value < best.value) best = {low + i * step, value};
  }
  const auto [at, value] = boost::math::tools::brent_find_minima(
      std::cref(function), std::max(low, best.at - step), std::min(high, best.at + step), 20);
  return value < best.value ? Minimum{at, value} : best;
}

double root_between(const std::function<double(double)>& function, double a, double b) {
  std::uintmax_t steps = 60;
  const auto close = [width = std::abs(b - a)](double x, double y) {
    return std::abs(x - y) <= 1e-9 * width;
  };
  const auto [low, high] =
      boost::math::tools::toms748_solve(std::cref(function), std::min(a, b), std::max(a, b), close, steps);
  return (low + high) / 2;
}

}  // namespace cavum
