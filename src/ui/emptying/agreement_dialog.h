#pragma once

#include "cavum/ui/workbench.h"

class QWidget;

namespace cavum {

/// Compares the volumes of two readers or two methods. Both sides start on `exam`, unless it is empty.
void show_agreement_dialog(QWidget* parent, Workbench& workbench, const Path& exam);

}  // namespace cavum
