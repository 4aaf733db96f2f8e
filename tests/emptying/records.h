#pragma once

#include <functional>

#include "cavum/core/random.h"
#include "cavum/emptying/cohort.h"

namespace cavum {

inline const std::vector<double> thesis_minutes{5, 10, 15, 20, 25, 35};
inline const std::vector<double> long_minutes{0, 10, 20, 30, 45, 60, 75, 90, 120};

inline EmptyingRecord record_from(const std::vector<double>& minutes,
                                  const std::function<double(double)>& volume_ml) {
  EmptyingRecord record{"A", "A"};
  for (const double minute : minutes) record.points.push_back({minute, {"entered", volume_ml(minute)}});
  return record;
}

}  // namespace cavum
