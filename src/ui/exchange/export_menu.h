#pragma once

#include <QMenu>

#include "cavum/ui/workbench.h"

namespace cavum {

/// All that can be written from the open exam, which must outlive it.
QMenu* make_export_menu(QWidget* owner, Workbench& workbench);

}  // namespace cavum
