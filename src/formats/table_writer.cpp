#include <fmt/core.h>

#include "cavum/formats/table.h"
#include "xlsx.h"

namespace cavum {
namespace {

std::string as_text(std::string text, char separator) {
  if (text.find_first_of("=+-@\t\r") == 0) text = fmt::format("'{}", text);
  if (text.find_first_of(std::string{separator, ';', '"', '\n', '\r', '#'}) == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::string delimited_line(std::span<const Cell> cells, char separator) {
  std::string line;
  for (const Cell& cell : cells) {
    if (&cell != cells.data()) line += separator;
    if (const auto* number = std::get_if<double>(&cell)) line += fmt::format("{:.9g}", *number);
    if (const auto* text = std::get_if<std::string>(&cell)) line += as_text(*text, separator);
  }
  return line + '\n';
}

void write_table(const Path& path, const OutputTable& table) {
  const std::string extension = extension_of(path);
  if (extension == ".xlsx") return write_xlsx(path, table);
  if (extension != ".csv" && extension != ".tsv") {
    throw InputError(path.string() + ": A table is written as .csv, .tsv or .xlsx. End the name with one of them.");
  }
  const char separator = extension == ".csv" ? ',' : '\t';
  std::string text = delimited_line(std::vector<Cell>(table.headings.begin(), table.headings.end()), separator);
  for (const auto& row : table.rows) text += delimited_line(row, separator);
  write_bytes(path, text);
}

}  // namespace cavum
