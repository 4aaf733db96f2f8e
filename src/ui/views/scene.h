#pragma once

#include <QColor>
#include <QFuture>
#include <QImage>
#include <map>
#include <memory>

#include "cavum/core/image.h"
#include "cavum/core/mesh.h"
#include "cavum/core/plane.h"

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
  std::vector<float> seen;               ///< For wall_line().
  std::shared_ptr<const Image> texture;  ///< Of bytes. It lies on the mesh, unlit.
  Polygon texture_px;                    ///< For each vertex.
};

/// All that a picture of space depends on.
struct Scene {
  std::map<std::string, std::shared_ptr<const Layer>> layers;
  std::shared_ptr<const Image> backdrop;  ///< RGB, behind all layers.
  Plane camera;  ///< Through the centre of the view: u to the right, v up, and the normal towards the eye.
  double radius_mm = 100;  ///< Half the view's shorter side.
  QSize size;
  double pixel_ratio = 1;
  bool operator==(const Scene&) const = default;
};

/// Loads the graphics driver, which would otherwise hold up the first scene's window.
void prepare_rendering();

/// Draws on a thread of its own: without a GPU, a picture or a new shader takes longer than the window may
/// pause. The picture is null if there is no OpenGL 3.2.
QFuture<QImage> render_scene(const Scene& scene);

}  // namespace cavum
