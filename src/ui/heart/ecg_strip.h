#pragma once

#include <QWidget>

#include "cavum/workflows/fusing.h"

namespace cavum {

/// An ECG with its R peaks, over a band of its beats. The wheel zooms, and a middle drag pans.
class EcgStrip : public QWidget {
  Q_OBJECT

 public:
  EcgStrip();

  /// The zoom stays while `span_s` does.
  void show_review(BeatsReview review, Interval span_s);
  void set_cursor(std::optional<double> time_s);
  double to_screen(double time_s) const;
  static constexpr int band_height = 22;

 signals:
  void pointed(double time_s);
  void peak_added(double time_s);  ///< By a double click.
  void peak_moved(double from_s, double to_s);
  void peak_removed(double time_s);  ///< By a right click.
  void beat_toggled(double time_s);

 private:
  double to_time(double x) const;
  std::optional<double> peak_near(double x) const;
  void pan_to(double low_s, double length_s);
  void paint_trace(QPainter& painter, const QRectF& area) const;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

  BeatsReview review_;
  Interval span_s_{0, 1}, shown_s_{0, 1};
  std::optional<double> cursor_s_, held_s_;
  double pressed_x_ = 0, last_x_ = 0;
};

}  // namespace cavum
