#pragma once

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// "Make the report", "Print" and "Save the report as", for the open exam. Without `fit`, the exam's own is
/// used.
QList<QAction*> add_report_actions(QWidget* owner, Workbench& workbench,
                                   const std::function<FitOptions()>& fit = {});

}  // namespace cavum
