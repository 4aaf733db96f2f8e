#pragma once

// Student's t distribution. The degrees of freedom are positive and need not be whole.
namespace cavum {

/// The t that is exceeded, in either direction, with probability 0.05.
double t_95(double degrees_of_freedom);

/// The probability of a t at least this far from 0.
double two_sided_p(double t, double degrees_of_freedom);

}  // namespace cavum
