#pragma once

#include <QWidget>

#include "cavum/ui/workbench.h"

namespace cavum {

/// Lets the user find a study, and then retrieves and opens it.
void open_from_pacs(QWidget* parent, Workbench& workbench);

/// Says under whose name the open exam would be filed, and sends it if the user agrees.
void send_to_pacs(QWidget* parent, Workbench& workbench);

}  // namespace cavum
