#include <fmt/core.h>

#include "cavum/formats/table.h"
#include "xlsx.h"

namespace cavum {
namespace {

std::string as_text(std::string text, char separator) {
  if (text.find_first_of("'=+-@\t\r") == 0) text = fmt::format("'{}", text);
  if (text.find_first_of(std::string{separator, ';', '"', '\n', '\r', '#'}) == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

Path checked(const Path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".csv" || extension == ".tsv" || extension == ".xlsx") return path;
  throw InputError(path.string() +
                   ": A table is written as .csv, .tsv or .xlsx. End the name with one of them.");
}

}  // namespace

TableWriter::TableWriter(const Path& path, const std::vector<std::string>& headings)
    : path_(checked(path)), output_(path) {
  if (extension_of(path) == ".xlsx") {
    workbook_ = OutputTable{headings, {}};
  } else {
    text_.open(output_.path(), std::ios::binary);
    add({headings.begin(), headings.end()});
  }
}

void TableWriter::add(const std::vector<Cell>& row) {
  if (workbook_) return workbook_->rows.push_back(row);
  const char separator = extension_of(path_) == ".csv" ? ',' : '\t';
  for (const Cell& cell : row) {
    if (&cell != row.data()) text_ << separator;
    if (const auto* number = std::get_if<double>(&cell)) text_ << fmt::format("{:.12g}", *number);
    if (const auto* text = std::get_if<std::string>(&cell)) text_ << as_text(*text, separator);
  }
  text_ << '\n';
}

void TableWriter::commit() {
  if (!workbook_) text_.close();
  if (workbook_ ? !write_xlsx(output_.path(), *workbook_) : text_.fail()) {
    throw InputError(path_.string() + ": Cannot be written. Check that the disk has room.");
  }
  output_.commit();
}

void write_table(const Path& path, const OutputTable& table) {
  TableWriter writer(path, table.headings);
  for (const auto& row : table.rows) writer.add(row);
  writer.commit();
}

}  // namespace cavum
