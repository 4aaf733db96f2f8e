#pragma once

#include "cavum/formats/table.h"

namespace cavum {

/// The rows of each sheet. Cells that are formatted as times become "HH:MM:SS", after any date.
std::vector<std::vector<TableRow>> read_xlsx(std::string_view bytes);

/// False if it could not be written.
bool write_xlsx(const Path& path, const OutputTable& table);

}  // namespace cavum
