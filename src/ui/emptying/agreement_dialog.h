#pragma once

#include "cavum/ui/workbench.h"

class QWidget;

namespace cavum {

/// Compares the volumes of two readers or two methods. Both sides start on the open exam, if there is one.
void show_agreement_dialog(QWidget* parent, Workbench& workbench);

}  // namespace cavum
