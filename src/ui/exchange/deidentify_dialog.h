#pragma once

#include <QWidget>

#include "cavum/ui/workbench.h"

namespace cavum {

/// Asks what to copy without its identity, the open exam unless the user chooses otherwise, and where to.
void make_deidentified_copy(QWidget* parent, Workbench& workbench);

}  // namespace cavum
