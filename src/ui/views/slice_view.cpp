#include "views/slice_view.h"

#include <QMouseEvent>

#include "cavum/report/phrases.h"
#include "cavum/report/plot.h"
#include "theme.h"
#include "views/picture_view.h"

namespace cavum {
namespace {

void tint(Image& picture, const GreyImage& mask) {
  constexpr std::array<int, 3> orange{255, 140, 30};
  for (std::size_t i = 0; i < picture.bytes.size(); ++i) {
    if (mask.values[i / 3] > 0.4 * 255)
      picture.bytes[i] = static_cast<std::uint8_t>((picture.bytes[i] + orange[i % 3]) / 2);
  }
}

}  // namespace

SliceView::SliceView(VolumeScene& scene, std::size_t slice) : scene_(scene), slice_(slice) {
  setObjectName(QString("slice_%1").arg(slice + 1));
  setMinimumSize(150, 130);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  setMouseTracking(true);
  setFocusPolicy(Qt::ClickFocus);
  connect(&scene, &VolumeScene::changed, this, qOverload<>(&QWidget::update));
  connect(&scene, &VolumeScene::layer_changed, this, [this](const std::string& name) {
    cuts_.erase(name);
    update();
  });
  connect(&scene, &VolumeScene::was_reset, this, [this] {
    zoom_ = 1;
    pan_mm_ = {};
    update();
  });
}

void SliceView::use_tool(bool in_use) {
  tool_ = in_use;
  setCursor(in_use ? Qt::CrossCursor : Qt::ArrowCursor);
}

// All slices of one size share a scale, which turning does not change.
Sheet SliceView::sheet() const {
  const auto [centre, span_mm] = scene_.field();
  Plane plane = scene_.plane(slice_);
  plane.origin = plane(plane.project(centre) + pan_mm_);
  return {plane, width(), height(),
          std::max(span_mm, 1e-3) /
              (zoom_ * (0.75 * std::min(width(), height()) + 0.25 * std::max(width(), height())))};
}

double SliceView::reach_mm() const { return 9 * sheet().pixel_mm; }

QPointF SliceView::to_screen(Vec3 point) const {
  const Vec2 pixel = sheet().pixel(point);
  return {pixel.x + 0.5, pixel.y + 0.5};
}

Plane SliceView::pointed(QPointF position) const {
  Plane plane = scene_.plane(slice_);
  plane.origin = sheet().position({position.x() - 0.5, position.y() - 0.5});
  return plane;
}

void SliceView::paint_crosshair(QPainter& painter) const {
  const Plane plane = scene_.plane(slice_);
  const QPointF centre = to_screen(scene_.focus());
  for (std::size_t other = 0; other < VolumeScene::tilted; ++other) {
    const Vec3 along = cross(plane.normal, scene_.plane(other).normal);
    if (norm(along) < 0.05) continue;
    const Vec2 flat = normalized(plane.project(plane.origin + along));
    QColor colour = slice_colour(other);
    colour.setAlpha(170);
    painter.setPen(QPen(colour, 1));
    const double end = slice_ == VolumeScene::tilted ? 22 : 3000;
    for (const double side : {-1, 1})
      painter.drawLine(centre + QPointF(flat.x, flat.y) * (9 * side),
                       centre + QPointF(flat.x, flat.y) * (end * side));
  }
}

void SliceView::paint_layer(QPainter& painter, const std::string& name, const Layer& layer) {
  const Sheet& on = drawn_sheet_;
  const auto screen = [&](Vec3 point) { return QPointF(on.pixel(point).x + 0.5, on.pixel(point).y + 0.5); };
  if (!cuts_.contains(name)) cuts_[name] = wall_line(layer.mesh, layer.seen, on);
  paint_wall_line(painter, cuts_[name], layer.colour.lighter(130), 1.4);
  const double voxel_mm = scene_.volume()->grid().finest_mm();
  for (const Layer::Line& line : layer.lines) {
    QPolygonF points, crossings;
    // A lone point would vanish at the slightest turn.
    const double thickness_mm = line.points.size() == 1 ? std::max(voxel_mm, 1.5) : voxel_mm / 2;
    bool within = true;
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      const Vec3
          from = line.points[i],
          to = line.points[line.closed || i + 1 < line.points.size() ? (i + 1) % line.points.size() : i];
      const double here = on.plane.height(from), next = on.plane.height(to);
      within = within && std::abs(here) <= thickness_mm;
      points << screen(from);
      if ((here < 0) != (next < 0)) crossings << screen(lerp(from, to, here / (here - next)));
    }
    painter.setPen(QPen(line.colour, within ? 1.8 : 4, Qt::SolidLine, Qt::RoundCap));
    if (!within) painter.drawPoints(crossings);
    if (within) line.closed ? painter.drawPolygon(points) : painter.drawPolyline(points);
    for (const QPointF& point : within && !line.closed && points.size() < 30 ? points : QPolygonF())
      painter.drawEllipse(point, 2, 2);
  }
}

void SliceView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setFont(plot_font(12));
  painter.fillRect(rect(), colour::view);
  const auto& volume = scene_.volume();
  if (!volume) return;
  const Sheet now = sheet();
  if (now != drawn_sheet_) cuts_.clear();
  if (now != drawn_sheet_ || drawn_volume_.lock() != volume || drawn_frame_ != scene_.frame()) {
    // Samples closer than a third of a voxel add nothing that smooth scaling does not.
    const double factor =
        std::clamp(volume->grid().finest_mm() / 3 / now.pixel_mm, 1 / devicePixelRatio(), 2.0);
    values_ = reslice(*volume, scene_.frame(),
                      {now.plane, static_cast<int>(now.width / factor) + 1,
                       static_cast<int>(now.height / factor) + 1, now.pixel_mm * factor});
    values_scale_ = factor;
    drawn_sheet_ = now;
    drawn_volume_ = volume;
    drawn_frame_ = scene_.frame();
  }
  Image picture = shaded(values_, scene_.look().grey);
  if (const auto& mask = scene_.mask(); mask && scene_.frame() < mask->format.frames)
    tint(picture, reslice(*mask, scene_.frame(),
                          {now.plane, values_.width, values_.height, now.pixel_mm * values_scale_}));
  QRectF target(0, 0, values_.width * values_scale_, values_.height * values_scale_);
  target.moveCenter(QRectF(rect()).center());
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.drawImage(target, QImage(picture.bytes.data(), values_.width, values_.height,
                                   qsizetype{3} * values_.width, QImage::Format_RGB888));

  paint_crosshair(painter);
  for (const auto& [name, layer] : scene_.layers()) {
    if (layer.in_slices) paint_layer(painter, name, layer);
  }
  for (const auto& [from, to] : scene_.rulers()) {
    if (std::max(std::abs(now.plane.height(from)), std::abs(now.plane.height(to))) <=
        volume->grid().finest_mm())
      paint_distance(painter, to_screen(from), to_screen(to),
                     marked(tr("%1 mm").arg(figure(distance(from, to))), scene_.findings));
  }
  paint_scale_bar(painter, size(), now.pixel_mm);
  paint_note(painter, Qt::AlignLeft | Qt::AlignTop, scene_.title(slice_), slice_colour(slice_));
  if (volume->format.simulated)
    paint_note(painter, Qt::AlignRight | Qt::AlignTop, tr("SIMULATED"), colour::warning);
  if (slice_ == VolumeScene::tilted)
    paint_note(painter, Qt::AlignLeft | Qt::AlignBottom, tr("Shift+drag or arrows turn it"), colour::faint);
}

void SliceView::mousePressEvent(QMouseEvent* event) {
  last_at_ = event->position();
  if (event->button() != Qt::LeftButton || !scene_.volume() || event->modifiers().testFlag(Qt::ShiftModifier))
    return;
  focus_before_ = scene_.focus();
  tool_ ? emit pressed(pointed(last_at_)) : scene_.set_focus(pointed(last_at_).origin);
}

void SliceView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF shift = event->position() - std::exchange(last_at_, event->position());
  if (!scene_.volume()) return;
  const bool left = event->buttons().testFlag(Qt::LeftButton);
  if (event->buttons().testFlag(Qt::MiddleButton)) {
    pan_mm_ += Vec2{-shift.x(), -shift.y()} * sheet().pixel_mm;
    update();
  } else if (event->buttons().testFlag(Qt::RightButton)) {
    RenderLook look = scene_.look();
    look.grey.window = dragged_window(look.grey.window, scene_.first_look().grey.window, shift);
    scene_.set_look(look);
  } else if (left && event->modifiers().testFlag(Qt::ShiftModifier)) {
    if (slice_ == VolumeScene::tilted) scene_.tilt(Vec3{-shift.y(), shift.x(), 0} / 3);
  } else if (left && !tool_) {
    scene_.set_focus(pointed(last_at_).origin);
  } else {
    emit moved(pointed(last_at_));
  }
}

void SliceView::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() == Qt::LeftButton) emit released();
}

void SliceView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (tool_ || event->button() != Qt::LeftButton) return mousePressEvent(event);
  scene_.set_focus(focus_before_);  // the first click moved it
  emit maximise_toggled();
}

void SliceView::wheelEvent(QWheelEvent* event) {
  if (!scene_.volume()) return;
  const Plane held = pointed(event->position());
  if (event->modifiers().testFlag(Qt::ControlModifier)) {
    zoom_ = std::clamp(zoom_ * std::exp(event->angleDelta().y() / 720.0), 0.5, 30.0);
    pan_mm_ += pointed(event->position()).project(held.origin);
    return update();
  }
  const int steps = wheel_steps(wheel_, *event);
  const double voxel_mm = 1 / norm(inverse(scene_.volume()->grid().space_from_voxel).direction(held.normal));
  if (steps != 0) scene_.set_focus(scene_.focus() + held.normal * (steps * voxel_mm));
}

}  // namespace cavum
