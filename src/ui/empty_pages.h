#pragma once

#include "file_menu.h"

namespace cavum {

/// What a workspace shows while nothing is open: what to do next, and a simulated example.
QWidget* make_empty_page(Workspace workspace, Workbench& workbench, const FileActions& file, QAction* paste);

}  // namespace cavum
