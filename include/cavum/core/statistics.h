#pragma once

#include <span>
#include <vector>

// Each function needs at least one value; a standard deviation and a line need two.
namespace cavum {

double mean(std::span<const double> values);

/// With n - 1 degrees of freedom.
double standard_deviation(std::span<const double> values);

/// Interpolated between the sorted values; `fraction` 0.5 is the median.
double quantile(std::vector<double> values, double fraction);

struct Interval {
  double low = 0, high = 0;

  bool operator==(const Interval&) const = default;
  bool contains(double value) const { return low <= value && value <= high; }
};

struct Line {
  double intercept = 0, slope = 0;
  double r = 0;               ///< Pearson's correlation.
  double standard_error = 0;  ///< Of the estimate; 0 for two points.
};

/// Least squares. Precondition: `x` holds two different values.
Line fit_line(std::span<const double> x, std::span<const double> y);

}  // namespace cavum
