#pragma once

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// A result's verdict, its gravest finding with a button for the remedy, and the other findings folded away.
/// It is hidden while there are none.
class FindingsView : public QWidget {
  Q_OBJECT

 public:
  FindingsView(Workbench& workbench, const char* name);

  void show_findings(Findings findings);
  /// Why there is no result at all. Blank text shows nothing.
  void show_problem(const QString& problem);

 private:
  Findings shown_;
  QLabel *mark_, *verdict_, *gravest_, *others_;
  QPushButton* remedy_;
  QWidget* fold_;
};

/// Sets a headline number, which must have the role "result". An unusable one is withheld, and one to check
/// is coloured; the FindingsView below it says so in words.
void show_headline(QLabel* label, const QString& text, Verdict verdict);

}  // namespace cavum
