#pragma once

#include <QWidget>

#include "cavum/document/document.h"

namespace cavum {

/// The frames of the current scan, sweep after sweep, with their outlines and bad poses.
class Timeline : public QWidget {
  Q_OBJECT

 public:
  explicit Timeline(Document& document);

  /// The frame to point out as the best one to outline next.
  void suggest(std::optional<FrameId> frame);
  /// It stops at either end of the scan.
  void step(int steps);
  /// To the next frame with an outline, or with `direction` -1 the one before.
  void step_to_outlined(int direction);
  bool at_end() const;

 private:
  enum class Mark { outline, proposal, unsure, no_pose, suggested };

  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  static void paint_mark(QPainter& painter, Mark mark, QPointF at, const QColor& colour);
  void paint_legend(QPainter& painter) const;
  double pitch() const { return (width() - 16.0) / real(frames_.size()); }
  std::ptrdiff_t index_of(FrameId frame) const;
  double x_of(FrameId frame) const { return 8 + (real(index_of(frame)) + 0.5) * pitch(); }
  void go_to(std::ptrdiff_t index);

  Document& document_;
  std::vector<FrameId> frames_;
  std::optional<FrameId> suggested_;
};

}  // namespace cavum
