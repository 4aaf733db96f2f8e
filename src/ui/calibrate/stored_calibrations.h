#pragma once

#include "cavum/ui/workbench.h"
#include "cavum/workflows/calibration_store.h"
#include "widgets.h"

namespace cavum {

/// The user's calibrations. Its actions import one, export one, and apply one to the open sweep.
class StoredCalibrations : public QWidget {
  Q_OBJECT

 public:
  explicit StoredCalibrations(Workbench& workbench);

  /// Asks for the probe and its depth, and stores what `store` makes of them.
  void add(const std::function<Path(const std::string& probe, double depth_cm)>& store);

 private:
  void showEvent(QShowEvent* event) override;
  void refresh();
  void enable_actions();
  const Path& selected() const;

  Workbench& workbench_;
  std::vector<StoredCalibration> all_;
  QTreeWidget* list_;
  QLabel* none_;
  QAction *use_, *export_;
};

/// A stored calibration or a PLUS configuration. Empty if the user cancels.
std::optional<Path> ask_calibration(QWidget* parent);

}  // namespace cavum
