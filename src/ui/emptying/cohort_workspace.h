#pragma once

#include "cavum/ui/workbench.h"
#include "findings_view.h"
#include "widgets.h"

class QCheckBox;

namespace cavum {

class FitControls;
class PlotView;
class PointsTable;

/// The open cohort: its records, mean curves and statistics. Its actions make the Cohort menu.
class CohortWorkspace : public QWidget {
  Q_OBJECT

 public:
  explicit CohortWorkspace(Workbench& workbench);

 private:
  QWidget* make_panel();
  std::optional<std::size_t> selected() const;
  void refresh();
  void show_record();
  void show_point();

  Workbench& workbench_;
  CohortDocument& document_;
  QTreeWidget* records_;
  QLabel* footnote_ = make_label(tr("  * Extrapolated beyond the scans"), "faint");
  QTabWidget* tabs_;
  PlotView *means_, *variation_, *record_;
  PointsTable* points_;
  FitControls* controls_;
  QCheckBox* population_;
  QLabel* heading_;
  FindingsView* findings_;
  FactsView* facts_;
  QAction *exclude_ = nullptr, *open_exam_ = nullptr;
};

}  // namespace cavum
