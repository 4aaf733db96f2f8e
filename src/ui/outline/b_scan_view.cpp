#include "outline/b_scan_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "cavum/core/curve.h"
#include "cavum/report/phrases.h"
#include "cavum/workflows/assisting.h"
#include "text.h"
#include "theme.h"

namespace cavum {
namespace {

constexpr double reach_on_screen = 9;

}  // namespace

BScanView::BScanView(const Document& document, OutlineEditor& editor) : document_(document), editor_(editor) {
  setObjectName("b_scan");
  setMouseTracking(true);
  const auto follow = [this] {
    const auto frame = document_.cursor().frame;
    const auto surface = frame ? document_.surface() : nullptr;
    section_px_ = surface ? section_on(document_.exam(), *frame, surface->mesh) : std::vector<Polygon>{};
    crossings_px_ = frame ? crossings_on(document_.exam(), *frame) : std::vector<Vec2>{};
    update();
  };
  connect(&document, &Document::cursor_changed, this, follow);
  connect(&document, &Document::volumes_changed, this, follow);
  connect(&editor, &OutlineEditor::changed, this, [this] {
    setCursor(editor_.tool() == Tool::edit ? Qt::ArrowCursor : Qt::CrossCursor);
    update();
  });
  connect(this, &PictureView::right_clicked, &editor, &OutlineEditor::remove_point);
  follow();
}

void BScanView::show_live(const std::optional<LiveFrame>& live) {
  live_ = live;
  if (!live) return;
  const Vec2 mm = live->setting->calibration ? live->setting->calibration->spacing_mm() : Vec2{1, 1};
  show_picture(live->picture.get(), mm.y / mm.x);
}

void BScanView::mousePressEvent(QMouseEvent* event) {
  PictureView::mousePressEvent(event);
  editor_.set_reach(reach_on_screen / scale());
  if (event->button() == Qt::LeftButton && !live_) editor_.press(to_pixel(event->position()));
}

void BScanView::mouseMoveEvent(QMouseEvent* event) {
  PictureView::mouseMoveEvent(event);
  editor_.set_reach(reach_on_screen / scale());
  if (!live_) editor_.move(to_pixel(event->position()));
}

void BScanView::mouseReleaseEvent(QMouseEvent* event) {
  PictureView::mouseReleaseEvent(event);
  if (event->button() == Qt::LeftButton) editor_.release(to_pixel(event->position()));
}

void BScanView::mouseDoubleClickEvent(QMouseEvent* event) {
  PictureView::mousePressEvent(event);
  if (event->button() != Qt::LeftButton) return;
  if (editor_.draft().line.size() >= 3) return editor_.accept();
  // Under the other tools the first click has already changed an outline.
  if (editor_.draft().line.size() == 2 ||
      std::ranges::count(std::array{Tool::one_click, Tool::push, Tool::on_wall, Tool::outside},
                         editor_.tool()) > 0)
    return;
  if (!editor_.draft().line.empty()) editor_.cancel();
  emit maximise_toggled();
}

void BScanView::leaveEvent(QEvent* /*event*/) { editor_.forget_pointer(); }

QPolygonF BScanView::on_screen(std::span<const Vec2> points_px) const {
  QPolygonF points;
  for (const Vec2& point : points_px) points << to_screen(point);
  return points;
}

void BScanView::paint_outline(QPainter& painter, Id id) const {
  const StoredOutline& outline = document_.exam().outlines.at(id);
  const bool selected = document_.cursor().outline == id;
  const bool disagrees = std::ranges::count(document_.disagreeing_outlines(outline.scan), id) > 0;
  const QColor colour = disagrees          ? colour::wrong
                        : outline.accepted ? colour::of(outline.compartment)
                                           : colour::warning;
  const QPolygonF curve = on_screen(editor_.curve_of(id));
  painter.setBrush(Qt::NoBrush);
  painter.setPen(QPen(colour, selected ? 2 : 1.3, outline.accepted ? Qt::SolidLine : Qt::DashLine));
  painter.drawPolygon(curve);
  if (disagrees || !outline.accepted || outline.compartment != Compartment::whole) {
    const QRectF box = curve.boundingRect();
    paint_tag(painter, {box.center().x(), box.bottom() + 18},
              disagrees            ? tr("Disagrees with those round it")
              : outline.accepted   ? title_of(outline.compartment)
              : is_unsure(outline) ? tr("Unsure: Enter accepts, Esc rejects")
                                   : tr("Proposal: Enter accepts, Esc rejects"),
              colour);
  }
  painter.setPen(QPen(colour::pen, 1.6));
  for (const QPointF& at : on_screen(outline.clicks.on_wall)) painter.drawEllipse(at, 3.5, 3.5);
  for (const QPointF& at : on_screen(outline.clicks.outside)) {
    painter.drawEllipse(at, 5, 5);
    painter.drawLine(at - QPointF(2.5, 0), at + QPointF(2.5, 0));
  }
  if (!selected || editor_.tool() != Tool::edit) return;

  const QPolygonF points =
      on_screen(editor_.draft().outline == id ? editor_.draft().points : outline.points_px);
  painter.setPen(QPen(colour::view, 1));
  for (qsizetype i = 0; i < points.size(); ++i) {
    const bool aimed_at = editor_.point_under_pointer() == static_cast<std::size_t>(i);
    painter.setBrush(aimed_at ? colour::pen : colour);
    painter.drawEllipse(points[i], aimed_at ? 5.5 : 3.5, aimed_at ? 5.5 : 3.5);
  }
}

void BScanView::paint_draft(QPainter& painter) const {
  const OutlineEditor::Draft& draft = editor_.draft();
  const auto pointer = editor_.pointer();
  painter.setBrush(Qt::NoBrush);
  painter.setPen(QPen(colour::pen, 1, Qt::DotLine));
  if (editor_.tool() == Tool::push && pointer) {
    const QPointF radii = to_screen(*pointer + Vec2{1, 1} * editor_.push_radius_px()) - to_screen(*pointer);
    painter.drawEllipse(to_screen(*pointer), radii.x(), radii.y());
  }
  if (draft.caliper) paint_caliper(painter, *draft.caliper);
  if (draft.line.empty()) return;

  const QPolygonF line = on_screen(draft.line);
  if (pointer) painter.drawLine(line.back(), to_screen(*pointer));
  painter.setPen(QPen(colour::pen, 1.6));
  painter.drawPolyline(line);
  painter.drawEllipse(line.front(), reach_on_screen - 2, reach_on_screen - 2);
  painter.setBrush(colour::pen);
  for (const QPointF& point : draft.dragged ? QPolygonF() : line) painter.drawEllipse(point, 2, 2);
}

void BScanView::paint_caliper(QPainter& painter, const Caliper& caliper) const {
  const auto length = length_mm(document_.exam(), caliper);
  paint_distance(painter, to_screen(caliper.from_px), to_screen(caliper.to_px),
                 length ? marked(tr("%1 mm").arg(figure(*length)), findings_of(document_.exam(), caliper))
                        : tr("No scale"));
}

void BScanView::paint_depth_scale(QPainter& painter, const Sweep& sweep) const {
  const auto [low, high] = extent(sweep.echo_border_px());
  const double right = width() - 8.0;
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour::accent);
  const QPointF mark = to_screen({std::lerp(low.x, high.x, sweep.region.fan ? 0.62 : 0.97), low.y});
  // A scanner's own picture shows its mark, on a side that the file does not tell.
  if (live_ || !sweep.frames[0].recorded.empty() || sweep.frames[0].reference_from_probe)
    painter.drawEllipse(QPointF(std::clamp(mark.x(), 10.0, right - 50), std::max(mark.y(), 26.0) + 8), 4.5,
                        4.5);
  if (!sweep.calibration) return;

  const double px_per_cm = 10 / sweep.calibration->spacing_mm().y;
  const double apart = to_screen({0, px_per_cm}).y() - to_screen({0, 0}).y();
  if (apart < 2) return;
  const int labelled = apart > 34 ? 1 : apart > 17 ? 2 : 5;
  painter.setPen(colour::text);
  for (int cm = 0; low.y + cm * px_per_cm <= high.y; ++cm) {
    const double y = to_screen({0, low.y + cm * px_per_cm}).y();
    painter.drawLine(QPointF(right - (cm % labelled == 0 ? 7 : 3), y), QPointF(right, y));
    if (cm % labelled != 0 || cm == 0 || y < 34 || y > height() - 34) continue;
    painter.drawText(QRectF(right - 61, y - 9, 50, 18), Qt::AlignRight | Qt::AlignVCenter,
                     cm == labelled ? tr("%1 cm").arg(cm) : QString::number(cm));
  }
}

void BScanView::paint_state(QPainter& painter, const Sweep& sweep, const Frame& frame,
                            const QString& title) const {
  paint_note(painter, Qt::AlignLeft | Qt::AlignTop, title, colour::text);
  if (sweep.simulated) paint_note(painter, Qt::AlignRight | Qt::AlignTop, tr("SIMULATED"), colour::warning);
  if (!frame.has_image)
    paint_note(painter, Qt::AlignCenter, tr("No picture was recorded for this frame"), colour::warning);

  QStringList state{frame.reference_from_probe ? tr("Tracked") : tr("No pose")};
  for (const TrackingFault fault : frame.faults) state << qs(name_of(fault)).replace('-', ' ');
  paint_note(painter, Qt::AlignRight | Qt::AlignBottom, state.join(", "),
             frame.reference_from_probe && frame.faults.empty() ? colour::faint : colour::warning);
  const auto& calibration = sweep.calibration;
  paint_note(painter, Qt::AlignLeft | Qt::AlignBottom,
             !calibration          ? tr("Not calibrated")
             : calibration->rms_mm ? tr("Calibrated, %1 mm RMS").arg(*calibration->rms_mm, 0, 'f', 1)
                                   : tr("Calibrated"),
             calibration ? colour::faint : colour::warning);
}

void BScanView::paint_overlay(QPainter& painter) {
  if (live_) {
    paint_depth_scale(painter, *live_->setting);
    return paint_state(painter, *live_->setting, live_->frame, tr("LIVE"));
  }
  const auto frame = document_.cursor().frame;
  if (!frame) return;
  const Exam& exam = document_.exam();
  painter.setBrush(Qt::NoBrush);
  painter.setPen(QPen(colour::text, 1.3, Qt::DotLine));
  for (const Polygon& part : section_px_) painter.drawPolygon(on_screen(part));
  for (const Id id : exam.outlines_on(*frame)) paint_outline(painter, id);
  painter.setPen(QPen(Qt::white, 1.4));
  for (const QPointF& at : on_screen(crossings_px_)) {
    painter.drawLine(at + QPointF(-3, -3), at + QPointF(3, 3));
    painter.drawLine(at + QPointF(-3, 3), at + QPointF(3, -3));
  }
  for (const auto& [id, caliper] : exam.calipers) {
    if (caliper.frame == frame) paint_caliper(painter, caliper);
  }
  paint_draft(painter);
  const Sweep& sweep = exam.sweep(frame->sweep);
  paint_depth_scale(painter, sweep);
  paint_state(painter, sweep, sweep.frames[frame->frame],
              tr("Frame %1 of %2 \u00b7 %3")
                  .arg(frame->frame + 1)
                  .arg(sweep.frames.size())
                  .arg(qs(sweep.name).left(24)));
}

}  // namespace cavum
