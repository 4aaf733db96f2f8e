#pragma once

#include <QColor>

#include "cavum/core/mesh.h"
#include "views/volume_backdrop.h"
#include "views/vtk_view.h"

namespace cavum {

/// Something to draw in space: a surface, lines, or both.
struct Layer {
  struct Line {
    std::vector<Vec3> points;
    QColor colour;
    bool closed = true;
  };
  Mesh mesh;
  QColor colour;
  std::vector<QColor> vertex_colours;  ///< Instead of `colour`.
  bool as_wires = false;
  std::vector<Line> lines;
  bool backdrop = false;  ///< It never covers another layer.
  double opacity = 1, line_width = 1;
  bool in_slices = true;
  std::vector<float> seen;  ///< For wall_line().
};

/// Named layers in space. A drag turns them, the wheel zooms, and a middle drag pans.
class SceneView : public VtkView {
  Q_OBJECT

 public:
  SceneView();
  ~SceneView() override;

  void set_layer(const std::string& name, const Layer& layer);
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
  double screen_per_mm() const { return std::min(width(), height()) / (2 * radius_mm_); }

 signals:
  void clicked(QPointF position);

 private:
  struct Actors;
  void before_render() override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

  std::unique_ptr<Actors> actors_;
  VolumeBackdrop backdrop_;
  Plane camera_;  ///< Through the centre of the view: u to the right, v up, and the normal towards the eye.
  double radius_mm_ = 100;
  QPointF pressed_at_, last_at_;
};

}  // namespace cavum
