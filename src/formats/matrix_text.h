#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "cavum/core/text.h"
#include "cavum/core/transform.h"

namespace cavum {

/// Sixteen numbers by rows. Empty unless they are an invertible affine map.
inline std::optional<Transform> parse_matrix(std::string_view text) {
  const auto numbers = parse_numbers(text);
  std::array<double, 16> rows{};
  if (!numbers || numbers->size() != rows.size()) return std::nullopt;
  std::ranges::copy(*numbers, rows.begin());
  const auto transform = from_rows(rows);
  return transform && is_invertible(*transform) ? transform : std::nullopt;
}

inline std::string matrix_text(const Transform& transform) {
  return fmt::format("{}", fmt::join(to_rows(transform), " "));
}

}  // namespace cavum
