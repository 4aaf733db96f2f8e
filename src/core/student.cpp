#include "cavum/core/student.h"

#include <boost/math/distributions/students_t.hpp>

namespace cavum {

double t_95(double degrees_of_freedom) {
  return quantile(boost::math::students_t(degrees_of_freedom), 0.975);
}

double two_sided_p(double t, double degrees_of_freedom) {
  if (std::isnan(t)) return 1;  // no difference and no spread
  return std::isinf(t) ? 0 : 2 * cdf(boost::math::students_t(degrees_of_freedom), -std::abs(t));
}

}  // namespace cavum
