#pragma once

#include <QStackedWidget>

#include "cavum/acquisition/rotary_session.h"
#include "findings_view.h"
#include "heart/fusion_controls.h"

namespace cavum {

class EcgStrip;
class PlotView;
class SectorView;

/// A rotating probe, live or recorded: its picture, its ECG, and where its frames fall.
class BeatsPage : public QWidget {
  Q_OBJECT

 public:
  BeatsPage(Workbench& workbench, QAction* import, QAction* example);

  bool live() const { return session_ != nullptr; }

 signals:
  void fused();

 private:
  QWidget* make_views();
  QWidget* make_panel();
  void add_live_actions();
  void open_session(const std::string& url, const std::shared_ptr<RotaryEmulator>& emulator);
  void close_session();
  /// The current scan's newest recording; null if there is none.
  const StoredSweep* recording() const;
  void edit_peaks(const QString& name, const std::function<void(Exam&, Id)>& change);
  void refresh();
  void show_review(const StoredSweep& stored, const std::optional<Rotation>& rotation, Interval span_s);
  void show_time(double time_s);
  void estimate_rotation(const StoredSweep& stored);
  void showEvent(QShowEvent* event) override;

  Workbench& workbench_;
  Document& document_;
  std::unique_ptr<RotarySession> session_;
  FusionControls* fusion_;
  QStackedWidget* pages_;
  SectorView* sector_;
  PlotView* plot_;
  EcgStrip* strip_;
  FactsView* facts_;
  QLabel* heading_;
  FindingsView* findings_;
  QLabel* hint_;
  QWidget *fusing_ = nullptr, *panel_ = nullptr;
  QAction *connect_ = nullptr, *emulate_ = nullptr, *record_ = nullptr;
  QDoubleSpinBox* seconds_;
  Id shown_pictures_ = 0, estimated_pictures_ = 0;
  std::optional<Rotation> estimated_;
  QString estimate_problem_;
  Job estimating_;
};

}  // namespace cavum
