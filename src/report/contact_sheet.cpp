#include "cavum/report/contact_sheet.h"

#include "canvas.h"
#include "cavum/report/plot.h"
#include "translated.h"

namespace cavum {

void paint_review_tile(QPainter& painter, const QRectF& place, const ReviewTile& tile) {
  const QColor colour = tile.unsure ? QColor(0xf0, 0xb4, 0x4c) : QColor(0x56, 0xb4, 0xe9);
  painter.save();
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.drawImage(place, QImage(tile.image.bytes.data(), ReviewTile::pixels, ReviewTile::pixels,
                                  ReviewTile::pixels, QImage::Format_Grayscale8));
  QPolygonF curve;
  for (const Vec2& p : tile.curve_px)
    curve << place.topLeft() + QPointF(p.x + 0.5, p.y + 0.5) * (place.width() / ReviewTile::pixels);
  painter.setBrush(Qt::NoBrush);
  painter.setPen(QPen(colour, 1.3, tile.unsure ? Qt::DashLine : Qt::SolidLine));
  painter.drawPolygon(curve);
  if (tile.confidence) {
    const QString text =
        (tile.unsure ? Text::tr("Unsure, %1") : Text::tr("Sure, %1")).arg(*tile.confidence, 0, 'f', 2);
    painter.setFont(plot_font(11));
    const QRectF tag(place.left(), place.bottom() - 18, painter.fontMetrics().horizontalAdvance(text) + 10,
                     18);
    painter.fillRect(tag, Qt::black);
    painter.drawText(tag, Qt::AlignCenter, text);
  }
  painter.restore();
}

void save_contact_sheet(const Path& path, std::span<const ReviewTile> tiles, bool simulated) {
  constexpr std::size_t columns = 6, rows = 8;
  constexpr double side = 150, gap = 8, caption = 18, top = 44;
  const QString title = simulated ? Text::tr("Proposed outlines, the least sure first (simulated)")
                                  : Text::tr("Proposed outlines, the least sure first");
  std::vector<PagePainter> pages;
  for (std::size_t first = 0; first < tiles.size(); first += columns * rows) {
    const auto some = tiles.subspan(first, std::min(columns * rows, tiles.size() - first));
    pages.emplace_back([=](QPainter& painter) {
      painter.setPen(Qt::black);
      painter.setFont(plot_font(15, true));
      painter.drawText(QPointF(gap, 28), title);
      painter.setFont(plot_font(11));
      for (std::size_t i = 0; i < some.size(); ++i) {
        const std::size_t row = i / columns;
        const QRectF place(gap + real(i % columns) * (side + gap), top + real(row) * (side + caption + gap),
                           side, side);
        paint_review_tile(painter, place, some[i]);
        const QString label =
            Text::tr("No. %1 \u00b7 %2").arg(some[i].outline).arg(QString::fromStdString(some[i].place));
        painter.drawText(QRectF(place.left(), place.bottom(), side, caption), Qt::AlignVCenter,
                         painter.fontMetrics().elidedText(label, Qt::ElideRight, static_cast<int>(side)));
      }
    });
  }
  const std::size_t used_rows = std::min(rows, (tiles.size() + columns - 1) / columns);
  paint_pages(path, {gap + columns * (side + gap), top + real(used_rows) * (side + caption + gap)}, title,
              pages);
}

}  // namespace cavum
