#include "heart/ecg_strip.h"

#include <QMouseEvent>
#include <QPainter>

#include "cavum/core/grid_plan.h"
#include "cavum/report/plot.h"
#include "theme.h"

namespace cavum {

EcgStrip::EcgStrip() {
  setObjectName("ecg_strip");
  setFixedHeight(170);
  setMouseTracking(true);
}

void EcgStrip::show_review(BeatsReview review, Interval span_s) {
  review_ = std::move(review);
  if (std::exchange(span_s_, span_s) != span_s) shown_s_ = span_s;
  update();
}

void EcgStrip::set_cursor(std::optional<double> time_s) {
  cursor_s_ = time_s;
  update();
}

double EcgStrip::to_screen(double time_s) const {
  return (time_s - shown_s_.low) / (shown_s_.high - shown_s_.low) * width();
}
double EcgStrip::to_time(double x) const { return std::lerp(shown_s_.low, shown_s_.high, x / width()); }

std::optional<double> EcgStrip::peak_near(double x) const {
  const auto apart = [&](const RPeak& peak) { return std::abs(to_screen(peak.time_s) - x); };
  const auto nearest = std::ranges::min_element(review_.peaks, {}, apart);
  return nearest != review_.peaks.end() && apart(*nearest) < 7 ? std::optional(nearest->time_s)
                                                               : std::nullopt;
}

void EcgStrip::paint_trace(QPainter& painter, const QRectF& area) const {
  const Ecg& ecg = review_.ecg;
  if (ecg.mv.empty()) return painter.drawText(area, Qt::AlignCenter, tr("No ECG"));
  const auto [low, high] = std::ranges::minmax(ecg.mv);
  QPolygonF points;
  for (std::size_t i = 0; i < ecg.mv.size(); ++i) {
    if (shown_s_.contains(ecg.time_s(i)))
      points << QPointF(to_screen(ecg.time_s(i)),
                        area.bottom() - area.height() * (ecg.mv[i] - low) / (high - low + 1e-9));
  }
  painter.setPen(QPen(QColor(0x3f, 0xc9, 0x9a), 0));  // a wider pen is too slow for a live trace
  painter.drawPolyline(points);
}

void EcgStrip::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colour::view);
  painter.setFont(plot_font(11));
  const double band_top = height() - band_height, tick_s = round_spacing_up(to_time(70) - to_time(0));
  for (auto tick = static_cast<long>((shown_s_.low - span_s_.low) / tick_s);
       span_s_.low + real(tick) * tick_s < shown_s_.high; ++tick) {
    const double x = to_screen(span_s_.low + real(tick) * tick_s);
    painter.setPen(colour::panel);
    painter.drawLine(QPointF(x, 0), QPointF(x, band_top));
    painter.setPen(colour::faint);
    painter.drawText(QPointF(x + 3, band_top - 4), tr("%1 s").arg(real(tick) * tick_s));
  }
  for (const auto& [start_s, end_s, verdict] : review_.beats) {
    const QRectF box(QPointF(to_screen(start_s) + 1, band_top), QPointF(to_screen(end_s) - 1, height()));
    const bool used = verdict == BeatVerdict::used;
    painter.fillRect(box, used ? QColor(0x1d, 0x3a, 0x50) : QColor(0x4a, 0x38, 0x18));
    if (!used) painter.fillRect(QRectF(box.left(), 0, box.width(), band_top), QColor(0xf0, 0xb4, 0x4c, 24));
    painter.setPen(used ? colour::text : colour::warning);
    const QString text = used ? tr("%1 ms").arg(1000 * (end_s - start_s), 0, 'f', 0)
                         : verdict == BeatVerdict::excluded ? tr("excluded")
                                                            : tr("irregular");
    painter.drawText(box, Qt::AlignCenter,
                     painter.fontMetrics().horizontalAdvance(text) < box.width() ? text
                     : used                                                      ? QString()
                                                                                 : QString(QChar(0xd7)));
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(colour::faint);
  paint_trace(painter, {0, 18, real(width()), band_top - 38});
  for (const RPeak& peak : review_.peaks) {
    const double x = peak.time_s == held_s_ ? last_x_ : to_screen(peak.time_s);
    painter.setPen(QPen(QColor(0x56, 0xb4, 0xe9, 110), 1));
    painter.drawLine(QPointF(x, 12), QPointF(x, band_top));
    painter.setBrush(colour::accent);
    painter.drawPolygon(QPolygonF({{x - 5, 3}, {x + 5, 3}, {x, 13}}));
  }
  painter.setPen(QPen(colour::pen, 1));
  if (cursor_s_)
    painter.drawLine(QPointF(to_screen(*cursor_s_), 0), QPointF(to_screen(*cursor_s_), band_top));
}

void EcgStrip::mousePressEvent(QMouseEvent* event) {
  pressed_x_ = last_x_ = event->position().x();
  const auto peak = peak_near(last_x_);
  if (event->button() == Qt::RightButton && peak) emit peak_removed(*peak);
  if (event->button() != Qt::LeftButton) return;
  if (event->position().y() >= height() - band_height) return emit beat_toggled(to_time(last_x_));
  held_s_ = peak;
  emit pointed(to_time(last_x_));
}

void EcgStrip::pan_to(double low_s, double length_s) {
  low_s = std::max(span_s_.low, std::min(low_s, span_s_.high - length_s));
  shown_s_ = {low_s, low_s + length_s};
  update();
}

void EcgStrip::mouseMoveEvent(QMouseEvent* event) {
  const double shift = event->position().x() - std::exchange(last_x_, event->position().x());
  if (event->buttons().testFlag(Qt::MiddleButton)) pan_to(to_time(-shift), shown_s_.high - shown_s_.low);
  if (event->buttons().testFlag(Qt::LeftButton)) emit pointed(to_time(last_x_));
  setCursor(event->position().y() >= height() - band_height ? Qt::PointingHandCursor
            : peak_near(last_x_)                            ? Qt::SizeHorCursor
                                                            : Qt::ArrowCursor);
  if (held_s_) update();
}

void EcgStrip::mouseReleaseEvent(QMouseEvent* event) {
  const auto held_s = std::exchange(held_s_, std::nullopt);
  if (held_s && std::abs(event->position().x() - pressed_x_) > 2)
    emit peak_moved(*held_s, to_time(event->position().x()));
  update();
}

void EcgStrip::mouseDoubleClickEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || event->position().y() >= height() - band_height)
    return mousePressEvent(event);
  const double time_s = to_time(event->position().x());
  emit peak_added(review_.ecg.mv.empty() ? time_s
                                         : nearest_deflection(review_.ecg, time_s, to_time(5) - to_time(0)));
}

void EcgStrip::wheelEvent(QWheelEvent* event) {
  const double x = event->position().x(), whole_s = span_s_.high - span_s_.low;
  const double length_s = std::min(
      whole_s, std::max(0.5, (shown_s_.high - shown_s_.low) * std::exp(-event->angleDelta().y() / 500.0)));
  pan_to(to_time(x) - length_s * x / width(), length_s);
}

}  // namespace cavum
