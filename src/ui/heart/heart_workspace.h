#pragma once

#include <QTabWidget>

#include "cavum/ui/workbench.h"

namespace cavum {

/// From a rotating probe's beats to the ejection fraction, in two tabs.
class HeartWorkspace : public QTabWidget {
  Q_OBJECT

 public:
  HeartWorkspace(Workbench& workbench, QAction* import, QAction* example);

 private:
  /// Only the shown tab's keys may work.
  void take_actions();
};

}  // namespace cavum
