#pragma once

#include <QTimer>

#include "cavum/acquisition/recorder.h"
#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

class OutlineWorkspace;

/// The controls that make the Outline workspace live. Its actions lead the Acquire menu.
class AcquireBar : public QWidget {
  Q_OBJECT

 public:
  /// `rehearse` starts the emulators.
  AcquireBar(Workbench& workbench, OutlineWorkspace& views, QAction* rehearse);

 private:
  void hideEvent(QHideEvent* event) override;
  void toggle_connection();
  void trigger();
  void capture();
  void start_sweep();
  void end_sweep();
  void refresh();
  void show_alarms(const std::optional<LiveFrame>& live);
  void show_meal_timer();
  std::optional<double> minute_now() const;

  Workbench& workbench_;
  Document& document_;
  OutlineWorkspace& views_;
  std::unique_ptr<Recorder> recorder_;
  QAction *connect_, *trigger_, *freeze_, *meal_;
  QComboBox* mode_;
  QPushButton *rehearse_, *meal_button_;
  QWidget* live_controls_;
  QLabel *timer_text_, *alarm_;
  bool frozen_ = false;
  std::optional<double> called_minute_, sweep_minute_;
  std::map<std::string, double> alarms_s_;  ///< When each was last true.
  QTimer ticker_;
};

}  // namespace cavum
