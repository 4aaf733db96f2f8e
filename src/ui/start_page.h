#pragma once

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// New, Open, the recent files and the simulated examples.
class StartPage : public QWidget {
  Q_OBJECT

 public:
  /// Each action gets a button; the first of `beginnings` stands out.
  StartPage(Workbench& workbench, const QList<QAction*>& beginnings, const QList<QAction*>& examples);

 private:
  void showEvent(QShowEvent* event) override;

  QTreeWidget* recent_;
  QLabel* no_recent_;
};

}  // namespace cavum
