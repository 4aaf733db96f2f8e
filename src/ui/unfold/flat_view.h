#pragma once

#include "cavum/core/exam.h"
#include "cavum/unfolding/unfold.h"
#include "views/picture_view.h"

namespace cavum {

/// The flat wall from the mucosal side. Its signals have places in flat mm.
class FlatView : public PictureView {
  Q_OBJECT

 public:
  FlatView();

  void show_wall(std::shared_ptr<const Unfolding> unfolding, FlatLook look);
  /// In the middle, while there is no wall.
  void set_advice(const QString& text);
  /// These are in the body.
  void set_point(Vec3 point_mm);
  void set_rulers(const std::vector<Ruler>& rulers);
  /// A drag then draws a line instead of moving the point.
  void set_measuring(bool measuring);

  QPointF on_screen(Vec2 flat_mm) const;
  /// Where the pointer last was, and how near it must come to grab something.
  std::pair<Vec2, double> pointer() const;

 signals:
  void pointed(cavum::Vec2 at);
  void line_drawn(cavum::Vec2 from, cavum::Vec2 to);

 private:
  Vec2 place_at(QPointF position) const;
  void paint_overlay(QPainter& painter) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

  std::shared_ptr<const Unfolding> unfolding_;
  FlatLook look_ = FlatLook::mucosa;
  QString advice_;
  std::optional<Vec2> point_, drawn_from_;
  std::vector<std::pair<Vec2, Vec2>> lines_;
  QPointF pointer_;
  bool measuring_ = false;
};

}  // namespace cavum
