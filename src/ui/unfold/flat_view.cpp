#include "unfold/flat_view.h"

#include <QMouseEvent>

#include "cavum/report/flat_wall.h"
#include "cavum/report/phrases.h"
#include "cavum/report/plot.h"
#include "theme.h"

namespace cavum {

FlatView::FlatView() {
  setObjectName("flat_view");
  setMouseTracking(true);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
}

void FlatView::show_wall(std::shared_ptr<const Unfolding> unfolding, FlatLook look) {
  if (unfolding == unfolding_ && look == look_) return;
  unfolding_ = std::move(unfolding);
  look_ = look;
  const Image picture = unfolding_ ? wall_picture(*unfolding_, look) : Image{};
  show_picture(unfolding_ ? &picture : nullptr, 1);
  update();
}

void FlatView::set_advice(const QString& text) {
  advice_ = text;
  update();
}

void FlatView::set_point(Vec3 point_mm) {
  point_ = unfolding_ ? std::optional(flat_place(*unfolding_, point_mm)) : std::nullopt;
  update();
}

void FlatView::set_rulers(const std::vector<Ruler>& rulers) {
  lines_ = unfolding_ ? flat_rulers(*unfolding_, rulers) : decltype(lines_)();
  update();
}

void FlatView::set_measuring(bool measuring) {
  measuring_ = measuring;
  drawn_from_.reset();
  setCursor(measuring ? Qt::CrossCursor : Qt::ArrowCursor);
}

QPointF FlatView::on_screen(Vec2 flat_mm) const {
  const Vec3 pixel = inverse(unfolding_->flat.grid().space_from_voxel)(flat_mm);
  return to_screen({pixel.x, pixel.y});
}

Vec2 FlatView::place_at(QPointF position) const {
  const Vec3 place = unfolding_->flat.grid().space_from_voxel(to_pixel(position));
  return {place.x, place.y};
}

std::pair<Vec2, double> FlatView::pointer() const {
  return unfolding_ ? std::pair(place_at(pointer_), 9 * unfolding_->flat.grid().finest_mm() / scale())
                    : std::pair(Vec2{}, 0.0);
}

void FlatView::paint_overlay(QPainter& painter) {
  if (!unfolding_) {
    painter.setPen(colour::faint);
    painter.setFont(plot_font(14));
    return painter.drawText(rect().adjusted(30, 0, -30, 0), Qt::AlignCenter | Qt::TextWordWrap, advice_);
  }
  const Grid& grid = unfolding_->flat.grid();
  paint_note(painter, Qt::AlignLeft | Qt::AlignTop,
             title_of(look_ == FlatLook::mucosa && !unfolding_->distended ? FlatLook::value : look_),
             colour::text);
  if (unfolding_->flat.format.simulated)
    paint_note(painter, Qt::AlignRight | Qt::AlignTop, tr("SIMULATED"), colour::warning);
  for (const auto& [from, to] : lines_)
    paint_distance(painter, on_screen(from), on_screen(to), wall_distance_text(*unfolding_, from, to));
  if (drawn_from_)
    paint_distance(painter, on_screen(*drawn_from_), pointer_,
                   wall_distance_text(*unfolding_, *drawn_from_, place_at(pointer_)));
  paint_scale_bar(painter, size(), grid.finest_mm() / scale());
  if (const auto voxel = point_ ? grid.voxel_at({point_->x, point_->y, 0}) : std::nullopt) {
    painter.setBrush(Qt::NoBrush);
    for (const auto& [pen, width] : {std::pair(QColor(Qt::black), 3.5), {colour::accent, 1.8}}) {
      painter.setPen(QPen(pen, width));
      painter.drawEllipse(on_screen(*point_), 7, 7);
    }
    if (const float mm = unfolding_->maps.thickness_mm.at((*voxel)[0], (*voxel)[1]); !std::isnan(mm))
      paint_note(painter, Qt::AlignLeft | Qt::AlignTop, tr("Wall here: %1 mm").arg(figure(mm)), colour::faint,
                 1);
  }
  painter.setPen(colour::text);
  paint_legend(painter, {10, height() - 30.0, 130, 23}, look_);
}

void FlatView::mousePressEvent(QMouseEvent* event) {
  PictureView::mousePressEvent(event);
  pointer_ = event->position();
  if (!unfolding_ || event->button() != Qt::LeftButton) return;
  measuring_ ? void(drawn_from_ = place_at(pointer_)) : emit pointed(place_at(pointer_));
}

void FlatView::mouseMoveEvent(QMouseEvent* event) {
  PictureView::mouseMoveEvent(event);
  pointer_ = event->position();
  if (!unfolding_ || !event->buttons().testFlag(Qt::LeftButton)) return;
  measuring_ ? update() : emit pointed(place_at(pointer_));
}

void FlatView::mouseReleaseEvent(QMouseEvent* event) {
  PictureView::mouseReleaseEvent(event);
  if (const auto from = std::exchange(drawn_from_, std::nullopt); from && unfolding_)
    emit line_drawn(*from, place_at(event->position()));
  update();
}

void FlatView::mouseDoubleClickEvent(QMouseEvent* /*event*/) { emit maximise_toggled(); }

}  // namespace cavum
