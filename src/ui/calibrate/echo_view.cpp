#include "calibrate/echo_view.h"

#include <QPainter>

#include "theme.h"

namespace cavum {

EchoView::EchoView() {
  setObjectName("echoes");
  connect(this, &PictureView::stepped, this, &EchoView::step);
}

void EchoView::show_run(std::shared_ptr<const CalibrationRun> run) {
  run_ = run && !run->samples.empty() ? std::move(run) : nullptr;
  show_sample(0);
}

void EchoView::show_frame(std::size_t frame) {
  if (run_) show_sample(std::distance(run_->samples.begin(), run_->samples.lower_bound(frame)));
}

void EchoView::step(int steps) { show_sample(index_ + steps); }

void EchoView::show_sample(std::ptrdiff_t index) {
  if (!run_) return show_picture(nullptr, 1);
  index_ = std::clamp<std::ptrdiff_t>(index, 0, std::ssize(run_->samples) - 1);
  show_picture(&std::next(run_->samples.begin(), index_)->second.picture, 1);
}

void EchoView::paint_overlay(QPainter& painter) {
  if (!run_) return;
  const auto& [frame, sample] = *std::next(run_->samples.begin(), index_);
  painter.setPen(QPen(colour::pen, 1.5));
  for (const Vec2& dot : sample.dots_px) painter.drawEllipse(to_screen(dot), 8, 8);
  painter.setPen(QPen(colour::guess, 1.5, Qt::DashLine));
  if (sample.line) painter.drawLine(to_screen(sample.line->from_px), to_screen(sample.line->to_px));
  paint_note(painter, Qt::AlignLeft | Qt::AlignTop,
             tr("Frame %1 of %2").arg(frame + 1).arg(run_->sweep.frames.size()), colour::text);
  if (run_->sweep.simulated)
    paint_note(painter, Qt::AlignRight | Qt::AlignTop, tr("SIMULATED"), colour::warning);
  const bool found = sample.line || !sample.dots_px.empty();
  paint_note(painter, Qt::AlignLeft | Qt::AlignBottom,
             found ? tr("The wheel shows other frames") : tr("The phantom was not found here"),
             found ? colour::faint : colour::warning);
}

}  // namespace cavum
