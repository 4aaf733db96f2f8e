#include "heart/beats_page.h"

#include <QSettings>

#include "cavum/report/plots.h"
#include "dialog.h"
#include "file_dialogs.h"
#include "heart/ecg_strip.h"
#include "views/picture_view.h"
#include "views/plot_view.h"

namespace cavum {

class SectorView : public PictureView {
 public:
  void show_beams(const Image& beams, const Sweep& sweep, const Frame& frame) {
    const double depth_mm = sweep.rotary->sample_spacing_mm * beams.format.width;
    const Image picture = sector_picture(beams, *sweep.rotary, depth_mm / 300);
    show_picture(&picture, 1);
    note_ = BeatsPage::tr("Depth %1 mm").arg(depth_mm, 0, 'f', 0);
    if (frame.rotation_deg)
      note_ += QString(", %1\u00b0").arg(180 + std::remainder(*frame.rotation_deg - 180, 360), 0, 'f', 0);
    simulated_ = sweep.simulated;
    update();
  }

 private:
  void paint_overlay(QPainter& painter) override {
    if (!note_.isEmpty()) paint_note(painter, Qt::AlignLeft | Qt::AlignTop, note_, colour::faint);
    if (simulated_)
      paint_note(painter, Qt::AlignRight | Qt::AlignTop, BeatsPage::tr("SIMULATED"), colour::warning);
  }

  QString note_;
  bool simulated_ = false;
};

BeatsPage::BeatsPage(Workbench& workbench, QAction* import, QAction* example)
    : workbench_(workbench),
      document_(*workbench.document()),
      fusion_(new FusionControls(workbench, this)),
      pages_(new QStackedWidget),
      sector_(new SectorView),
      plot_(new PlotView("sampling_plot")),
      strip_(new EcgStrip),
      facts_(new FactsView("beat_facts")),
      heading_(make_label({}, "heading")),
      findings_(new FindingsView(workbench, "beat_findings")),
      hint_(make_label(tr("Drag a peak to move it; a double click adds one and a right click removes one. "
                          "Click a beat below to exclude it."),
                       "faint")),
      seconds_(make_number("record_seconds", {1, 120}, 0, tr("s"))) {
  add_live_actions();
  add_action(this, {"export_sampling", tr("Export the plot\u2026")},
             [this] { export_plot(this, workbench_, plot_->plot(), document_.name()); });
  pages_->addWidget(make_views());
  pages_->addWidget(
      empty_state(tr("This scan has no recording of a rotating probe"),
                  tr("Connect to one, or import a recording with its ECG."),
                  {make_button(connect_, "primary"), make_button(import), make_button(example)}));
  setLayout(row({pages_, panel_ = side_panel(make_panel())}, 0, 0));

  connect(&document_, &Document::exam_changed, this, &BeatsPage::refresh);
  connect(&document_, &Document::cursor_changed, this, &BeatsPage::refresh);
  connect(fusion_, &FusionControls::changed, this, &BeatsPage::refresh);
  connect(fusion_, &FusionControls::fused, this, &BeatsPage::fused);
  connect(&workbench, &Workbench::finishing, this, [this] {
    if (session_) session_->stop();
  });
  connect(&estimating_, &Job::failed, this, [this](const QString& message) {
    estimate_problem_ = message;
    refresh();
  });
}

QWidget* BeatsPage::make_views() {
  connect(strip_, &EcgStrip::pointed, this, &BeatsPage::show_time);
  connect(strip_, &EcgStrip::peak_added, this, [this](double at) {
    edit_peaks(tr("Add R peak"), [=](Exam& exam, Id id) { add_peak(exam, id, at); });
  });
  connect(strip_, &EcgStrip::peak_moved, this, [this](double from, double to) {
    edit_peaks(tr("Move R peak"), [=](Exam& exam, Id id) { move_peak(exam, id, from, to); });
  });
  connect(strip_, &EcgStrip::peak_removed, this, [this](double at) {
    edit_peaks(tr("Remove R peak"), [=](Exam& exam, Id id) { remove_peak(exam, id, at); });
  });
  connect(strip_, &EcgStrip::beat_toggled, this, [this](double at) {
    edit_peaks(tr("Exclude or include beat"), [=](Exam& exam, Id id) { toggle_beat(exam, id, at); });
  });
  QBoxLayout* top = row({sector_, plot_}, 0, 2);
  sector_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  for (const int pane : {0, 1}) top->setStretch(pane, 1);
  hint_->setMargin(6);
  QBoxLayout* layout = column({boxed(top), hint_, strip_}, 0, 0);
  layout->setStretch(0, 1);
  return boxed(layout);
}

QWidget* BeatsPage::make_panel() {
  seconds_->setValue(10);
  QFormLayout* form = make_form();
  form->addRow(tr("Record for"), seconds_);
  QWidget* recording = boxed(column({make_button(record_, "primary"), boxed(form)}));
  connect(record_, &QAction::enabledChanged, recording, &QWidget::setVisible);
  fusing_ = boxed(
      column({make_button(fusion_->action(), "primary"), folded("fusion", tr("Fusion settings"), fusion_)}));
  return boxed(column({heading_, facts_, findings_, recording, fusing_, nullptr, make_button(connect_),
                       make_step_button(emulate_)},
                      14, 10));
}

void BeatsPage::add_live_actions() {
  connect_ = add_action(this, {"connect_rotary", {}}, [this] {
    if (session_) return close_session();
    const auto url =
        ask_text(this, tr("Rotating probe"), tr("Its OpenIGTLink server, as igtl://HOST:PORT"), tr("Connect"),
                 QSettings().value("devices/rotary", "igtl://localhost:18944").toString());
    if (url && workbench_.attempt([&] { open_session(*url, nullptr); }))
      QSettings().setValue("devices/rotary", qs(*url));
  });
  emulate_ = add_action(this, {"emulate_rotary", tr("Connect to an emulated probe")}, [this] {
    workbench_.run(
        tr("Simulating"), [](const Progress&) { return Heart(); },
        [this](const Heart& heart) {
          const std::shared_ptr<RotaryEmulator> emulator =
              emulate_rotating_probe(heart, {.beams = 64, .samples = 200, .depth_mm = heart.depth_mm()});
          open_session(emulator->url(), emulator);
        });
  });
  record_ = add_action(this, {"record_heart", {}, Qt::Key_B}, [this] {
    seconds_->interpretText();
    session_->recorded_s() ? session_->stop() : session_->record(seconds_->value());
  });
  record_->setAutoRepeat(false);
}

void BeatsPage::open_session(const std::string& url, const std::shared_ptr<RotaryEmulator>& emulator) {
  session_ = std::make_unique<RotarySession>(document_, url, emulator);
  connect(session_.get(), &RotarySession::changed, this, &BeatsPage::refresh);
  connect(session_.get(), &RotarySession::recorded, this, &BeatsPage::close_session, Qt::QueuedConnection);
  connect(session_.get(), &RotarySession::failed, this,
          [this](const QString& message) { workbench_.notice(message, Tone::warning); });
  sector_->show_picture(nullptr, 1);
  shown_pictures_ = 0;
  refresh();
}

void BeatsPage::close_session() {
  if (session_) session_->stop();
  session_.reset();
  refresh();
}

const StoredSweep* BeatsPage::recording() const {
  const std::vector<Id> ids = document_.exam().rotaries_of(document_.cursor().scan.value_or(0));
  return ids.empty() || session_ ? nullptr : &document_.exam().sweeps.at(ids.back());
}

void BeatsPage::edit_peaks(const QString& name, const std::function<void(Exam&, Id)>& change) {
  if (recording() != nullptr)
    document_.edit(name,
                   [&](Exam& exam) { change(exam, exam.rotaries_of(*document_.cursor().scan).back()); });
}

void BeatsPage::showEvent(QShowEvent* /*event*/) { refresh(); }

void BeatsPage::estimate_rotation(const StoredSweep& stored) {
  if (std::exchange(estimated_pictures_, stored.pictures) == stored.pictures) return;
  estimated_.reset();
  estimate_problem_.clear();
  estimating_.start(
      {},
      [stored, file = document_.file()](const Progress& progress) {
        return estimated_rotation(*file, stored, progress);
      },
      [this](const Rotation& rotation) {
        estimated_ = rotation;
        refresh();
      });
}

void BeatsPage::refresh() {
  const StoredSweep* stored = recording();
  const auto recorded_s = session_ ? session_->recorded_s() : std::nullopt;
  connect_->setText(session_ ? tr("Disconnect") : tr("Connect to a rotating probe\u2026"));
  emulate_->setEnabled(!session_ && document_.exam().simulated());
  record_->setEnabled(session_ && session_->picture());
  record_->setText(recorded_s ? tr("Stop, at %1 s (B)").arg(*recorded_s, 0, 'f', 1) : tr("Record (B)"));
  fusion_->action()->setEnabled(stored != nullptr);
  if (!isVisible()) return;
  pages_->setCurrentIndex(stored != nullptr || session_ ? 0 : 1);
  panel_->setVisible(pages_->currentIndex() == 0);
  for (QWidget* part : std::array<QWidget*, 2>{fusing_, hint_}) part->setVisible(stored != nullptr);
  if (session_) {
    const Sweep& sweep = session_->sweep();
    heading_->setText(recorded_s            ? tr("Recording")
                      : session_->picture() ? tr("Live, not recording")
                                            : tr("Connecting\u2026"));
    if (!sweep.frames.empty() && session_->picture()->format == sweep.format)
      sector_->show_beams(*session_->picture(), sweep, sweep.frames.back());
    const double start_s = sweep.frames.empty() ? 0 : *sweep.frames[0].time_s;
    strip_->set_cursor({});
    show_review({.sweep = std::make_shared<const Sweep>(sweep)}, Rotation::measured(sweep.frames),
                {start_s, start_s + (recorded_s ? seconds_->value() : 10)});
  } else if (stored != nullptr) {
    heading_->setText(tr("Beats \u00b7 %1").arg(qs(scan_title(document_.exam(), stored->scan))));
    const std::vector<Frame>& frames = stored->sweep->frames;
    const double start_s = frames[0].time_s.value_or(0);
    auto rotation = Rotation::measured(frames);
    if (const auto given = fusion_->settings().rotation_hz) rotation.emplace(start_s, *given);
    if (!rotation) estimate_rotation(*stored);
    show_review(*stored, rotation ? rotation : estimated_,
                {start_s, std::max(start_s + 0.1, frames.back().time_s.value_or(0))});
    if (std::exchange(shown_pictures_, stored->pictures) != stored->pictures) show_time(start_s);
  }
}

void BeatsPage::show_review(const StoredSweep& stored, const std::optional<Rotation>& rotation,
                            Interval span_s) {
  BeatsReview review = review_beats(stored, rotation, fusion_->settings().tolerance);
  const std::vector<Frame>& frames = stored.sweep->frames;
  if (session_) {
    // The first seconds are too few for any advice.
    if (frames.empty() || *frames.back().time_s - span_s.low < (review.sampling.locked ? 0 : 8))
      review.findings.clear();
    if (const std::string problem = session_->problem(); !problem.empty())
      review.findings = {{"device-problem", Severity::check, problem}};
    if (!rotation && frames.size() > 1)
      review.findings.push_back({"rotation-estimated", Severity::note,
                                 "The probe sends no angles. They are estimated once the recording ends."});
  } else if (!rotation && !estimate_problem_.isEmpty()) {
    review.findings.push_back({"no-rotation", Severity::unusable, estimate_problem_.toStdString()});
  }
  Facts facts = facts_of(review.sampling);
  if (rotation) facts.emplace_back(tr("Rotation"), tr("%1 /s").arg(rotation->turns_per_s(), 0, 'f', 3));
  facts.emplace_back(tr("Frames"), QString::number(frames.size()));
  facts_->show_facts(facts);
  findings_->show_findings(review.findings);
  plot_->show_plot(sampling_plot(review.sampling, stored.sweep->simulated));
  strip_->show_review(std::move(review), span_s);
}

void BeatsPage::show_time(double time_s) {
  const StoredSweep* stored = recording();
  if (stored == nullptr) return;
  const std::vector<Frame>& frames = stored->sweep->frames;
  const auto nearest = std::ranges::min_element(
      frames, {}, [&](const Frame& frame) { return std::abs(frame.time_s.value_or(HUGE_VAL) - time_s); });
  workbench_.attempt([&] {
    sector_->show_beams(document_.file()->picture(*stored, nearest - frames.begin()), *stored->sweep,
                        *nearest);
  });
  strip_->set_cursor(nearest->time_s);
}

}  // namespace cavum
