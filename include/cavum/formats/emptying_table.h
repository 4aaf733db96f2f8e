#pragma once

#include "cavum/core/emptying_record.h"
#include "cavum/formats/table.h"

namespace cavum {

/// Records from a table in long form (record, minute, volume_ml) or with one column a subject. Clock times
/// count from the meal_time column, else from `meal_clock_min`, else from each record's first time.
std::vector<EmptyingRecord> read_emptying_table(const Path& path, std::optional<double> meal_clock_min,
                                                Findings& findings);

/// As read_emptying_table(), for cells pasted from a spreadsheet. Without headings, the first column is the
/// time.
std::vector<EmptyingRecord> parse_emptying_cells(const std::string& utf8,
                                                 std::optional<double> meal_clock_min, Findings& findings);

}  // namespace cavum
