#include "cavum/report/wall_line.h"

#include "cavum/core/point_index.h"

namespace cavum {

std::vector<WallStretch> wall_line(const Mesh& mesh, std::span<const float> seen, const Sheet& sheet) {
  std::vector<WallStretch> line;
  const auto index = seen.empty() ? nullptr : std::make_unique<PointIndex>(mesh.vertices);
  for (const Polygon& cut : slice(mesh, sheet.plane)) {
    for (std::size_t i = 0; i <= cut.size(); ++i) {
      const Vec3 point = sheet.plane(cut[i % cut.size()]);
      const QPointF at(sheet.pixel(point).x + 0.5, sheet.pixel(point).y + 0.5);
      const bool shows = !index || seen[index->nearest(point).index] >= 0.5;
      if (i > 0) line.back().points << at;
      if (i == 0 || shows != line.back().seen) line.push_back({QPolygonF({at}), shows});
    }
  }
  return line;
}

void paint_wall_line(QPainter& painter, std::span<const WallStretch> line, const QColor& colour,
                     double width) {
  for (const auto& [points, seen] : line) {
    painter.setPen(seen ? QPen(colour, width) : QPen(QColor(0xff, 0x8c, 0x32), 1.2 * width, Qt::DotLine));
    painter.drawPolyline(points);
  }
}

}  // namespace cavum
