#pragma once

#include <span>

#include "cavum/core/emptying_record.h"
#include "cavum/core/finding.h"
#include "cavum/core/vec.h"

namespace cavum {

/// Bland and Altman's comparison of two measurements of the same things. Differences are second less first.
struct Agreement {
  std::vector<Vec2> pairs;  ///< The first measurement in x, the second in y.
  double bias = 0, sd = 0;
  Interval bias_interval;  ///< 95 %
  Interval limits;         ///< The bias and 1.96 SD either way.
  Warnings warnings;
  Findings findings;
};

/// Throws InputError with under 3 pairs.
Agreement agreement_of(std::vector<Vec2> pairs);

/// The volumes of two methods or readers, paired by minute and by record name, or failing that by subject
/// and group. Two single records pair whatever their names.
Agreement agreement_of(std::span<const EmptyingRecord> first, std::span<const EmptyingRecord> second);

}  // namespace cavum
