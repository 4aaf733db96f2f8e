#pragma once

#include "cavum/formats/table.h"

namespace cavum {

/// The rows of `text`, with quotes as in RFC 4180. A space as `separator` means any run of white space.
/// Empty if a quote is never closed.
std::vector<TableRow> split_rows(std::string_view text, char separator);

/// `cell` with its digit groups joined, a decimal point for `decimal_mark`, and a plain minus.
/// Empty if its groups are not of three digits.
std::optional<std::string> plain_digits(std::string_view cell, char decimal_mark);

/// What some cells reveal of their decimal mark.
struct MarkEvidence {
  void add(std::string_view cell);

  bool comma = false, point = false;  ///< Certainly a decimal mark in some cell.
  char doubtful = 0;                  ///< It stands between one digit and three, as in 1,200.
  bool large_integer = false;         ///< A cell of 100 or more without either mark.
};

}  // namespace cavum
