#pragma once

#include <QStatusBar>

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// A hint, the progress of slow work with a way to cancel it, the last warning, and whether the exam is on
/// disk.
class StatusBar : public QStatusBar {
  Q_OBJECT

 public:
  explicit StatusBar(Workbench& workbench);
  void show_hint(const QString& hint) { hint_->setText(hint); }

 signals:
  void warning_wanted(const QString& text);

 private:
  void show_saved();

  Workbench& workbench_;
  QLabel *hint_, *saved_;
  QString warning_;
};

}  // namespace cavum
