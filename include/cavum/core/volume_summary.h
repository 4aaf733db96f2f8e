#pragma once

#include <optional>

#include "cavum/core/error.h"
#include "cavum/core/finding.h"
#include "cavum/core/statistics.h"

namespace cavum {

struct Compartments {
  double proximal_ml = 0, distal_ml = 0;
  bool operator==(const Compartments&) const = default;
  double ratio() const { return proximal_ml / distal_ml; }
};

/// The numbers of a volume, without its shape.
struct VolumeSummary {
  std::string method;  ///< A VolumeMethod's name, "antral-area" or "entered".
  double volume_ml = 0;
  std::optional<Interval> interval_ml;  ///< 95 %
  std::optional<Compartments> compartments;
  Warnings warnings;
  Findings findings;
  bool operator==(const VolumeSummary&) const = default;
};

}  // namespace cavum
