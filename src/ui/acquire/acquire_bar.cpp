#include "acquire/acquire_bar.h"

#include <QApplication>
#include <QDateTime>
#include <QHideEvent>
#include <QStyle>

#include "acquire/devices_dialog.h"
#include "cavum/acquisition/acquiring.h"
#include "cavum/calibration/tracking_monitor.h"
#include "outline/outline_workspace.h"

namespace cavum {

AcquireBar::AcquireBar(Workbench& workbench, OutlineWorkspace& views, QAction* rehearse)
    : workbench_(workbench),
      document_(*workbench.document()),
      views_(views),
      connect_(add_action(this, {"connect", tr("Connect\u2026")}, [this] { toggle_connection(); })),
      trigger_(add_action(this, {"trigger", tr("Capture, or start or end a sweep"), Qt::Key_B},
                          [this] { trigger(); })),
      freeze_(add_action(this, {"freeze", tr("Freeze"), Qt::Key_F}, [this] { frozen_ = !frozen_; })),
      meal_(add_action(this, {"meal", tr("The meal begins now"), {}, "time"},
                       [this] {
                         const QDateTime now = QDateTime::currentDateTime();
                         document_.edit(tr("Begin the meal"), [&](Exam& exam) {
                           exam.details.date = now.date().toString(Qt::ISODate).toStdString();
                           exam.details.meal_time = now.toString("HH:mm:ss").toStdString();
                         });
                       })),
      mode_(make_combo("capture_mode", {tr("Sweep"), tr("Single frame")})),
      rehearse_(make_button(rehearse)),
      meal_button_(make_button(meal_)),
      timer_text_(make_label({}, "heading", "meal_timer")),
      alarm_(make_label({}, "", "alarm")) {
  setObjectName("acquire_bar");
  add_separator(this);
  trigger_->setAutoRepeat(false);  // a foot rests on its switch
  mode_->setFixedWidth(130);
  QPushButton* trigger = make_button(trigger_, "primary");
  trigger->setFixedWidth(210);
  live_controls_ = boxed(row({trigger, mode_, make_button(freeze_)}));
  timer_text_->setWordWrap(false);
  alarm_->setWordWrap(false);
  alarm_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  setLayout(column(
      {boxed(row({live_controls_, make_button(connect_), rehearse_, nullptr, timer_text_, meal_button_}, 6)),
       alarm_},
      0, 0));
  setSizePolicy(QSizePolicy::Ignored,
                QSizePolicy::Fixed);  // buttons that come and go must not widen the window
  connect(&workbench, &Workbench::finishing, this, &AcquireBar::end_sweep);
  connect(&workbench, &Workbench::feed_changed, this, &AcquireBar::refresh);
  connect(&ticker_, &QTimer::timeout, this, &AcquireBar::refresh);
  ticker_.start(66);
  refresh();
}

void AcquireBar::hideEvent(QHideEvent* event) {
  if (event->spontaneous()) return;
  QTimer::singleShot(0, this, [this] {
    if (recorder_) workbench_.notice(tr("Leaving Acquire has ended the sweep. Its frames are kept."));
    end_sweep();
  });
}

std::optional<double> AcquireBar::minute_now() const {
  return minutes_since_meal(document_.exam().details, QDateTime::currentDateTime());
}

void AcquireBar::toggle_connection() {
  if (workbench_.feed() != nullptr) return workbench_.disconnect_devices();
  frozen_ = false;
  workbench_.attempt([&] {
    if (const auto settings = ask_devices(this)) workbench_.connect_devices(*settings);
  });
}

void AcquireBar::trigger() {
  if (recorder_) return end_sweep();
  const auto live = workbench_.feed() != nullptr ? workbench_.feed()->latest() : std::nullopt;
  if (!live) return workbench_.notice(tr("No picture is coming, so nothing was captured."), Tone::warning);
  if (live->setting->simulated && !document_.exam().simulated() && !document_.exam().sweeps.empty()) {
    return workbench_.notice(
        tr("These pictures are simulated, and this exam is not. Connect the real devices."), Tone::warning);
  }
  frozen_ = false;
  mode_->currentIndex() == 0 ? start_sweep() : capture();
  refresh();
}

void AcquireBar::capture() {
  const auto live = workbench_.feed()->latest();
  FrameId frame;
  const auto add = [&](Exam& exam) {
    frame = add_capture(*document_.file(), exam, scan_for_frames(exam, document_.cursor().scan, minute_now()),
                        *live);
  };
  if (live && document_.edit(tr("Capture frame"), add)) document_.show_frame(frame);
}

void AcquireBar::start_sweep() {
  Id scan = 0;
  if (!document_.edit(tr("Begin scan"), [&](Exam& exam) {
        scan = scan_for_frames(exam, document_.cursor().scan, minute_now());
      }))
    return;
  document_.show_scan(scan);
  sweep_minute_ = document_.exam().scans.at(scan).minute;  // in case the scan is undone meanwhile
  recorder_ = std::make_unique<Recorder>(
      *workbench_.feed(), *document_.file(), scan,
      tr("sweep %1").arg(document_.exam().sweeps_of(scan).size() + 1).toStdString());
}

void AcquireBar::end_sweep() {
  if (!recorder_) return;
  const Recorded recorded = std::exchange(recorder_, nullptr)->finish();
  std::optional<Id> last;
  document_.edit(tr("Record sweep"), [&](Exam& exam) {
    for (const StoredSweep& sweep : recorded.sweeps)
      last = add_imported(exam, {.sweep = sweep}, last.value_or(sweep.scan), sweep_minute_);
  });
  if (last)
    document_.show_frame(
        {document_.exam().sweeps.rbegin()->first, recorded.sweeps.back().sweep->frames.size() / 2});
  frozen_ = last.has_value();
  workbench_.tell(recorded.findings, {});
  refresh();
}

void AcquireBar::refresh() {
  if (recorder_ && recorder_->failed()) return end_sweep();
  const LiveFeed* feed = workbench_.feed();
  const auto live = feed != nullptr ? feed->latest() : std::nullopt;
  const bool running = isVisible() && feed != nullptr && !frozen_;
  views_.show_live(running ? live : std::nullopt, recorder_ != nullptr);
  live_controls_->setVisible(feed != nullptr);
  rehearse_->setVisible(feed == nullptr);
  connect_->setText(feed != nullptr ? tr("Disconnect") : tr("Connect\u2026"));
  trigger_->setText(recorder_                    ? tr("End the sweep (B): %1").arg(recorder_->frames())
                    : mode_->currentIndex() == 0 ? tr("Start a sweep (B)")
                                                 : tr("Capture (B)"));
  trigger_->setEnabled(feed != nullptr);
  freeze_->setText(frozen_ ? tr("Go live (F)") : tr("Freeze to outline (F)"));
  freeze_->setEnabled(feed != nullptr && !recorder_);
  mode_->setEnabled(!recorder_);
  show_alarms(live);
  show_meal_timer();
}

void AcquireBar::show_alarms(const std::optional<LiveFrame>& live) {
  // A fault of one frame stays long enough to be read.
  constexpr double shown_s = 2;
  const LiveFeed* feed = workbench_.feed();
  std::vector<std::string> alarms = feed != nullptr ? feed->problems() : std::vector<std::string>{};
  if (live && alarms.empty())
    std::ranges::transform(live->frame.faults, std::back_inserter(alarms), advice_on);
  if (recorder_ && alarms_s_.empty() && !alarms.empty()) QApplication::beep();
  for (const std::string& alarm : alarms) alarms_s_[alarm] = now_s();
  std::erase_if(alarms_s_,
                [&](const auto& alarm) { return feed == nullptr || alarm.second < now_s() - shown_s; });

  QStringList lines;
  for (const auto& [text, seen_s] : alarms_s_) lines << qs(text);
  const QString calm = feed == nullptr ? tr("Not connected.")
                       : !live         ? tr("Waiting for pictures\u2026")
                       : !live->setting->calibration
                           ? tr("Tracking is good, but the probe is not calibrated.")
                           : tr("Tracking is good.");
  alarm_->setText(lines.empty() ? calm : tr("Warning: %1").arg(lines.join(' ')));
  if (alarm_->property("raised").toBool() == !lines.empty()) return;
  alarm_->setProperty("raised", !lines.empty());
  alarm_->style()->polish(alarm_);
}

void AcquireBar::show_meal_timer() {
  const auto minute = minute_now();
  meal_->setEnabled(document_.exam().details.meal_time.empty());
  meal_button_->setVisible(meal_->isEnabled());
  if (!minute || *minute < 0) return timer_text_->clear();
  const auto clock = [](double minutes) {
    return QString("%1:%2")
        .arg(std::floor(minutes))
        .arg(static_cast<int>(minutes * 60) % 60, 2, 10, QChar('0'));
  };
  const auto next = next_scan_due(document_.exam(), *minute);
  const bool due = next && *next <= *minute;
  if (due && std::exchange(called_minute_, next) != next) {
    QApplication::beep();
    workbench_.notice(tr("It is time for the scan at %1 min.").arg(*next));
  }
  const QString call = !next ? tr("no scan is left")
                       : due ? tr("SCAN NOW")
                             : tr("next scan in %1").arg(clock(*next - *minute));
  timer_text_->setText(tr("%1 since the meal \u00b7 %2").arg(clock(*minute), call));
}

}  // namespace cavum
