#pragma once

#include <QCheckBox>

#include "cavum/ui/workbench.h"
#include "cavum/workflows/fusing.h"
#include "widgets.h"

namespace cavum {

/// The settings of a fusion, and the action that runs it on the current scan.
class FusionControls : public QWidget {
  Q_OBJECT

 public:
  /// The action goes to `page`.
  FusionControls(Workbench& workbench, QWidget* page);

  QAction* action() const { return fuse_; }
  FusionSettings settings() const;

 signals:
  void changed();
  void fused();

 private:
  void start();

  Workbench& workbench_;
  QAction* fuse_;
  QComboBox* method_;
  QDoubleSpinBox *phases_, *spacing_, *tolerance_, *rotation_;
  QCheckBox* certainty_;
};

}  // namespace cavum
