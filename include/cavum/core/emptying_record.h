#pragma once

#include "cavum/core/volume_summary.h"

namespace cavum {

struct EmptyingPoint {
  double minute = 0;  ///< Since the meal began.
  VolumeSummary volume;
  std::string excluded;  ///< Why it is left out of the curve; empty if it is not.
  bool operator==(const EmptyingPoint&) const = default;
};

/// False if the user has excluded it, or its volume is unusable.
inline bool is_used(const EmptyingPoint& point) {
  return point.excluded.empty() && verdict_of(point.volume.findings) != Verdict::unusable;
}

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
