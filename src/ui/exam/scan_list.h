#pragma once

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// The exam's subject and scans. Its actions make the Exam menu.
class ScanList : public QWidget {
  Q_OBJECT

 public:
  explicit ScanList(Workbench& workbench);

  QAction* import_action() const { return import_; }
  QAction* antrum_action() const { return antrum_; }
  QAction* send_action() const { return send_; }

 private:
  void ask_time();
  void refresh();

  Workbench& workbench_;
  Document& document_;
  QLabel *subject_, *date_;
  QTreeWidget* list_;
  QAction *import_, *antrum_, *remove_sweep_, *send_;
  QList<QAction*> needing_scan_;
};

}  // namespace cavum
