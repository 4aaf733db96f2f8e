#pragma once

#include "cavum/core/volume_summary.h"

namespace cavum {

struct EmptyingPoint {
  double minute = 0;  ///< Since the meal began.
  VolumeSummary volume;
  std::string excluded;  ///< Why it is left out of the curve; empty if it is not.
  bool operator==(const EmptyingPoint&) const = default;
};

/// The volumes after one meal.
struct EmptyingRecord {
  std::string name;
  std::string subject;  ///< Shared by the records of one person.
  std::string group;
  std::vector<EmptyingPoint> points;
  bool simulated = false;
  bool operator==(const EmptyingRecord&) const = default;
};

}  // namespace cavum
