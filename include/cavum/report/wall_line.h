#pragma once

#include <QPainter>

#include "cavum/core/mesh.h"
#include "cavum/reconstruction/reslice.h"

namespace cavum {

/// A stretch of the line in which a slice cuts a wall, in the sheet's pixels.
struct WallStretch {
  QPolygonF points;
  bool seen = true;
};

/// `seen` is as in VentricleFrame, or empty.
std::vector<WallStretch> wall_line(const Mesh& mesh, std::span<const float> seen, const Sheet& sheet);

/// What was inferred is dotted and orange.
void paint_wall_line(QPainter& painter, std::span<const WallStretch> line, const QColor& colour,
                     double width);

}  // namespace cavum
