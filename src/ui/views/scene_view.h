#pragma once

#include <QFutureWatcher>

#include "views/scene.h"
#include "views/view.h"
#include "views/volume_backdrop.h"

namespace cavum {

/// Named layers in space. A drag turns them, the wheel zooms, and a middle drag pans.
class SceneView : public View {
  Q_OBJECT

 public:
  SceneView();

  void set_layer(const std::string& name, Layer layer);
  /// The part of a picture within `border_px`, where it lies. Null shows none.
  void set_picture(const Image* image, const Polygon& border_px = {}, const Transform& space_from_image = {});
  /// Fills the view with `points`, from the same direction.
  void look_at(std::span<const Vec3> points);
  void look_from_front();
  void look_along(Vec3 direction, Vec3 up);
  /// A ray-cast volume behind all layers.
  VolumeBackdrop& backdrop() { return backdrop_; }

  QPointF to_screen(Vec3 point) const;
  /// The screen's place in space.
  Sheet sheet() const;
  double screen_per_mm() const { return std::min(width(), height()) / (2 * scene_.radius_mm); }
  /// True once the latest scene is on the screen.
  bool settled() const { return scene_ == requested_ && !rendering_ && backdrop_.settled(); }

 signals:
  void clicked(QPointF position);

 private:
  void paint_picture(QPainter& painter) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

  VolumeBackdrop backdrop_;
  Scene scene_, requested_;
  bool rendering_ = false;
  QFutureWatcher<QImage> renders_;
  std::optional<QImage> rendered_;
  QPointF pressed_at_, last_at_;
};

}  // namespace cavum
