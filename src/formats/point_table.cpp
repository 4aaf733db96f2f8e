#include "cavum/formats/point_table.h"

#include <fmt/core.h>

#include "cavum/formats/table.h"

namespace cavum {

std::vector<PointView> read_point_table(const Path& path, Findings& findings) {
  std::vector<Column> wanted{{"u_px", {"u"}, true}, {"v_px", {"v"}, true}};
  for (int i = 0; i < 12; ++i) wanted.push_back({fmt::format("m{}{}", i / 4, i % 4), {}, true});
  return about(path.string(), [&] {
    const Table table = Table::read(path, wanted);
    append(findings, table.findings());
    std::vector<PointView> views;
    for (const TableRow& row : table.rows()) {
      const auto cell = [&](std::size_t column) {
        const auto value = table.number(row, *table.find(wanted[column].name));
        if (!value)
          throw Table::fault(
              row, fmt::format("{} has no value. Fill it in or remove the row.", wanted[column].name));
        return *value;
      };
      std::array<double, 16> rows{};
      for (std::size_t i = 0; i < 12; ++i) rows[i] = cell(2 + i);
      rows.back() = 1;
      const auto pose = from_rows(rows);
      if (!pose || !is_rigid(*pose, 0.03) || determinant(*pose) < 0) {
        throw Table::fault(row,
                           "m00 to m22 are no rotation. List the probe's pose row by row, with its position "
                           "in m03, m13 and m23.");
      }
      views.push_back({views.size(), *pose, {cell(0), cell(1)}});
    }
    return views;
  });
}

}  // namespace cavum
