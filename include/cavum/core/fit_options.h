#pragma once

#include <optional>
#include <vector>

#include "cavum/core/names.h"
#include "cavum/core/statistics.h"

namespace cavum {

enum class EmptyingModel {
  linear,  ///< V0 + slope t, as in Jong's thesis.
  linexp,  ///< V0 (1 + kappa t / T) exp(-t / T), which can rise at first.
  powexp,  ///< V0 exp(-(t / T)^beta), which can lag.
};
template <>
struct EnumNames<EmptyingModel> {
  static constexpr std::array names{"linear", "linexp", "powexp"};
};

/// How an emptying curve is fitted.
struct FitOptions {
  std::optional<EmptyingModel> model = EmptyingModel::linear;  ///< Empty: the recommended one.
  /// The minutes that the line goes through: the thesis's 5 to 35, with room for scans that ran early or
  /// late.
  Interval line_window_min{4, 37.5};
  std::vector<double> retention_minutes{15, 30, 60};
  bool operator==(const FitOptions&) const = default;
};

}  // namespace cavum
