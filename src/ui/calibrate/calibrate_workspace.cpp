#include "calibrate/calibrate_workspace.h"

#include "acquire/devices_dialog.h"
#include "calibrate/echo_view.h"
#include "calibrate/stored_calibrations.h"
#include "cavum/report/plots.h"
#include "file_dialogs.h"
#include "views/plot_view.h"

namespace cavum {
namespace {

QString guide_for(CalibrationKind kind) {
  const QStringList guides{
      CalibrateWorkspace::tr(
          "Fix a bead, or two crossed threads, in a water bath far from metal.\n\n"
          "Capture about 80 still views. Come from all sides: rock, tilt and spin the probe.\n\n"
          "Show the point near and far, and at both sides of the picture, always at its brightest.\n\n"
          "Open the sweep, or a table of pixels and poses."),
      CalibrateWorkspace::tr("Scan the flat floor of a water bath, moving slowly. Keep its line bright.\n\n"
                             "Raise and lower the probe. Rock it from side to side. Tilt it to and fro. Spin "
                             "it about its cable. "
                             "Slide it along the floor in both directions.\n\nRecord a hundred frames or "
                             "more, and open the sweep."),
      CalibrateWorkspace::tr(
          "Register the phantom, so that its PLUS configuration holds PhantomToReference.\n\n"
          "Scan across the wires with all of them in view. Slide slowly along them, rocking a little.\n\n"
          "Open the sweep and the configuration. A second sweep then measures the error."),
      CalibrateWorkspace::tr("Hold the probe over the flat floor of a water bath.\n\n"
                             "Move it straight up and down by about 2 cm, roughly once a second and at an "
                             "uneven pace, for ten seconds.\n\n"
                             "Open the video. If its poses are in a file of their own, add that.")};
  return guides.at(static_cast<int>(kind));
}

}  // namespace

CalibrateWorkspace::CalibrateWorkspace(Workbench& workbench)
    : workbench_(workbench),
      stored_(new StoredCalibrations(workbench)),
      middle_(new QStackedWidget),
      echoes_(new EchoView),
      residuals_(new PlotView("residuals")),
      guide_title_(make_label({}, "heading")),
      guide_(make_label({}, "", "calibration_guide")),
      result_(make_label({}, "result", "calibration_result")),
      meaning_(make_label({}, "faint")),
      findings_(new FindingsView(workbench, "calibration_findings")),
      facts_(new FactsView("calibration_facts")) {
  setObjectName("calibrate_workspace");
  QWidget* guide = boxed(column({guide_title_, guide_}, 0, 14));
  guide->setFixedWidth(460);
  middle_->addWidget(boxed(row({nullptr, boxed(column({nullptr, guide, nullptr})), nullptr})));
  middle_->addWidget(make_splitter("calibrate", Qt::Vertical, echoes_, residuals_, {1, 1}));
  stored_->setFixedWidth(196);
  setLayout(row({stored_, middle_, side_panel(make_panel())}, 0, 1));
  add_separator(this);
  add_action(this, {"previous_sample", tr("Previous frame"), Qt::Key_Left}, [this] { echoes_->step(-1); });
  add_action(this, {"next_sample", tr("Next frame"), Qt::Key_Right}, [this] { echoes_->step(1); });
  add_separator(this);
  addActions(stored_->actions());
  connect(residuals_, &PlotView::point_clicked, echoes_, &EchoView::show_frame);
  refresh();
}

QWidget* CalibrateWorkspace::make_panel() {
  kind_ = make_combo("phantom", {tr("Point target"), tr("Single wall"), tr("N-wires"), tr("Tracker's lag")},
                     [this](int) { refresh(); });
  QAction* open = add_action(this, {"open_phantom", tr("Open the recording\u2026"), {}, "open"}, [this] {
    const auto path = ask_file(this, tr("The recording of the phantom"),
                               kind() == CalibrationKind::point ? Wanted::point_views : Wanted::sweep);
    if (path) begin({*path});
  });
  QAction* acquired = add_action(this, {"use_open_sweep", tr("Use the exam's sweep")}, [this] {
    const Document* document = workbench_.document();
    if (document == nullptr || !document->cursor().frame)
      return workbench_.notice(tr("Record the phantom in Acquire first."));
    begin({.recording = document->file()->path(), .sweep = document->cursor().frame->sweep});
  });
  QAction* example = add_action(this, {"simulate_phantom", tr("Try a simulated one")}, [this] {
    workbench_.run(
        tr("Simulating"),
        [chosen = kind()](const Progress& progress) { return run_simulated_calibration(chosen, progress); },
        [this](CalibrationRun run) { take(std::move(run), {}); });
  });
  second_ = add_action(this, {"second_recording", tr("Add a second recording\u2026"), {}, "add"},
                       [this] { add_second_file(); });
  store_ = add_action(this, {"store_calibration", tr("Store it\u2026"), {}, "accept"}, [this] {
    stored_->add([run = run_](const std::string& probe, double depth_cm) {
      return store_calibration(*run, probe, depth_cm);
    });
  });
  export_ = add_action(this, {"export_calibration", tr("Export as PLUS XML\u2026"), {}, "export"}, [this] {
    const auto run = run_;
    const auto path = ask_output(this, tr("Export as PLUS XML"), "Calibration", {"xml"});
    if (path) workbench_.write(*path, [path, run](const Progress&) { write_calibration(*path, *run); });
  });
  use_lag_ = add_action(this, {"use_lag", tr("Use it at the next connection"), {}, "accept"}, [this] {
    remember_lag(run_->temporal->tracker_lag_s + (files_.sweep ? lag_in_force_s_ : 0));
    workbench_.notice(tr("Connect will offer a lag of %1 ms.").arg(figure(1000 * remembered_lag_s())));
  });
  const auto step = [](const QString& title, std::initializer_list<QWidget*> parts) {
    return boxed(column({make_label(title, "heading"), boxed(column(parts))}, 0, 6));
  };
  outcome_ = step(tr("3. Check the result"), {boxed(column({result_, meaning_}, 0, 0)), facts_, findings_,
                                              make_step_button(second_), make_step_button(use_lag_)});
  keeping_ = step(tr("4. Keep it"), {make_button(store_, "primary"), make_button(export_)});
  return boxed(
      column({step(tr("1. Choose the phantom"), {kind_}),
              step(tr("2. Scan it"), {make_button(acquired), make_button(open), make_button(example)}),
              outcome_, keeping_, nullptr},
             14, 14));
}

void CalibrateWorkspace::begin(CalibrationFiles files) {
  const auto config = kind() == CalibrationKind::nwire
                          ? ask_file(this, tr("The phantom's PLUS configuration"), Wanted::config)
                          : Path();
  if (!config) return;
  files.config = *config;
  start(files);
}

void CalibrateWorkspace::add_second_file() {
  const bool wires = kind() == CalibrationKind::nwire;
  const auto path = ask_file(
      this, wires ? tr("A second sweep of the phantom") : tr("The tracker's recording"), Wanted::sweep);
  if (!path) return;
  CalibrationFiles files = files_;
  (wires ? files.validation : files.tracker) = *path;
  start(files);
}

void CalibrateWorkspace::start(const CalibrationFiles& files) {
  workbench_.run(
      tr("Calibrating"),
      [chosen = kind(), files](const Progress& progress) { return run_calibration(chosen, files, progress); },
      [this, files](CalibrationRun run) { take(std::move(run), files); });
}

void CalibrateWorkspace::take(CalibrationRun run, const CalibrationFiles& files) {
  files_ = files;
  lag_in_force_s_ = workbench_.feed() != nullptr ? workbench_.feed()->tracker_lag_s() : remembered_lag_s();
  run_ = std::make_shared<const CalibrationRun>(std::move(run));
  kind_->setCurrentIndex(static_cast<int>(run_->kind));
  echoes_->show_run(run_);
  residuals_->show_plot(calibration_plot(*run_));
  refresh();
}

void CalibrateWorkspace::refresh() {
  const bool shown = run_ && run_->kind == kind(), worked = shown && run_->refusal.empty(),
             spatial = shown && run_->spatial;
  guide_title_->setText(kind_->currentText());
  guide_->setText(guide_for(kind()));
  middle_->setCurrentIndex(worked || (shown && !run_->samples.empty()) ? 1 : 0);
  outcome_->setVisible(shown);
  keeping_->setVisible(spatial);
  store_->setEnabled(spatial && !run_->sweep.simulated);
  store_->setText(spatial && run_->sweep.simulated ? tr("A simulated one is not stored")
                                                   : tr("Store it\u2026"));
  export_->setEnabled(spatial);
  use_lag_->setEnabled(shown && run_->temporal && !run_->sweep.simulated);
  second_->setEnabled(shown && !files_.recording.empty() &&
                      (kind() == CalibrationKind::temporal || (spatial && kind() == CalibrationKind::nwire)));
  second_->setText(kind() == CalibrationKind::temporal ? tr("Add the tracker's file\u2026")
                                                       : tr("Test on a second sweep\u2026"));
  if (!shown) return;

  echoes_->setVisible(!run_->samples.empty());
  residuals_->setVisible(worked);
  set_text(result_, spatial  ? tr("%1 mm").arg(run_->spatial->rms_mm, 0, 'f', 2)
                    : worked ? tr("%1 ms").arg(figure(1000 * run_->temporal->tracker_lag_s))
                             : QString());
  meaning_->setText(spatial  ? tr("RMS of the residuals")
                    : worked ? tr("The picture at t matches the tracker at t + this lag")
                             : tr("No calibration"));
  facts_->show_facts(facts_of(*run_));
  worked ? findings_->show_findings(run_->findings) : findings_->show_problem(qs(run_->refusal));
  if (worked) show_headline(result_, result_->text(), verdict_of(run_->findings));
}

}  // namespace cavum
