#pragma once

#include <functional>

// Searches along one variable.
namespace cavum {

struct Minimum {
  double at = 0, value = 0;
};

/// Tries `starts` evenly spaced values, ends included, and refines the best by Brent's method.
Minimum minimum_between(const std::function<double(double)>& function, double low, double high, int starts);

/// Precondition: `function` differs in sign at `a` and `b`.
double root_between(const std::function<double(double)>& function, double a, double b);

}  // namespace cavum
