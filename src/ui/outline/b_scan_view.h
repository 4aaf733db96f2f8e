#pragma once

#include "cavum/acquisition/live_feed.h"
#include "cavum/document/outline_editor.h"
#include "views/picture_view.h"

namespace cavum {

/// The current frame with its outlines. It feeds the left button to the editor.
class BScanView : public PictureView {
  Q_OBJECT

 public:
  BScanView(const Document& document, OutlineEditor& editor);

  /// While there is one, it is shown instead and nothing can be drawn.
  void show_live(const std::optional<LiveFrame>& live);

 private:
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void leaveEvent(QEvent* event) override;

  void paint_overlay(QPainter& painter) override;
  void paint_outline(QPainter& painter, Id id) const;
  void paint_draft(QPainter& painter) const;
  void paint_caliper(QPainter& painter, const Caliper& caliper) const;
  void paint_depth_scale(QPainter& painter, const Sweep& sweep) const;
  void paint_state(QPainter& painter, const Sweep& sweep, const Frame& frame, const QString& title) const;
  QPolygonF on_screen(std::span<const Vec2> points_px) const;

  const Document& document_;
  OutlineEditor& editor_;
  std::vector<Vec2> crossings_px_;
  std::vector<Polygon> section_px_;  ///< Of the fitted surface.
  std::optional<LiveFrame> live_;
};

}  // namespace cavum
