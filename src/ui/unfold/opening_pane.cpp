#include "unfold/opening_pane.h"

#include <QToolButton>

#include "cavum/core/point_index.h"
#include "cavum/simulation/shapes.h"
#include "widgets.h"

namespace cavum {
namespace {

class BareScene : public SceneView {
  void paint_overlay(QPainter& /*painter*/) override {}
};

}  // namespace

OpeningPane::OpeningPane(QWidget* workspace) : view_(new BareScene), slider_(new QSlider(Qt::Horizontal)) {
  view_->setObjectName("opening_view");
  slider_->setObjectName("opening");
  slider_->setRange(0, 100);
  slider_->setFocusPolicy(Qt::TabFocus);
  player_.setDuration(2500);
  auto* button = new QToolButton;
  button->setFocusPolicy(Qt::NoFocus);
  button->setDefaultAction(
      add_action(workspace, {"play_opening", tr("Open or close the organ"), Qt::Key_Space, "play"}, [this] {
        if (player_.state() == QAbstractAnimation::Running) return player_.stop();
        const int from = slider_->value();
        player_.setKeyValues({{0, from}, {1, from < slider_->maximum() ? slider_->maximum() : 0}});
        player_.start();
      }));
  QBoxLayout* layout = column(
      {view_,
       boxed(row({button, make_label(tr("Closed"), "faint"), slider_, make_label(tr("Flat"), "faint")}, 6))},
      0, 0);
  layout->setStretch(0, 1);
  setLayout(layout);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  connect(&player_, &QVariantAnimation::valueChanged, this, [this](const QVariant& value) {
    if (player_.state() == QAbstractAnimation::Running) slider_->setValue(value.toInt());
  });
  connect(slider_, &QSlider::valueChanged, this, &OpeningPane::show_shape);
  connect(view_, &SceneView::clicked, this, [this](QPointF position) {
    Plane sight = view_->sheet().plane;
    sight.origin = view_->sheet().position({position.x() - 0.5, position.y() - 0.5});
    if (const auto point = unfolding_ ? wall_point_seen(*unfolding_, share(), sight) : std::nullopt)
      emit picked(*point);
  });
}

void OpeningPane::show_wall(std::shared_ptr<const Unfolding> unfolding) {
  if (unfolding == unfolding_) return;
  // From the front, and a little from the side of the cut.
  if (unfolding && !unfolding_) {
    const Vec3 direction = normalized(unfolding->plane.normal * 0.6 + Vec3{0, 1, 0});
    view_->look_along(direction, std::abs(direction.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{0, 1, 0});
  }
  unfolding_ = std::move(unfolding);
  show_shape();
}

void OpeningPane::set_point(Vec3 point_mm) {
  if (std::exchange(point_mm_, point_mm) != point_mm) show_marks();
}

void OpeningPane::set_draft(std::vector<Vec3> points_mm) {
  draft_mm_ = std::move(points_mm);
  show_marks();
}

void OpeningPane::show_shape() {
  shape_ = unfolding_ ? opened_wall(*unfolding_, share()) : Mesh{};
  Layer cuts{.line_width = 2.5}, plane{.line_width = 1};
  if (unfolding_) {
    for (const auto& [from, to] : unfolding_->rim)
      cuts.lines.push_back({{shape_.vertices[from], shape_.vertices[to]}, colour::pen, false});
    for (const double offset : {-50, -25, 0, 25, 50}) {
      for (const Vec2& along : {Vec2{1, 0}, {0, 1}}) {
        const Vec2 across = Vec2{along.y, along.x} * offset;
        plane.lines.push_back(
            {{unfolding_->plane(across - along * 50), unfolding_->plane(across + along * 50)},
             colour::faint,
             false});
      }
    }
  }
  view_->set_layer("wall", {.mesh = shape_, .colour = QColor(0xe0, 0x9c, 0x88)});
  view_->set_layer("cuts", cuts);
  view_->set_layer("plane", share() < 0.8 ? plane : Layer{});
  view_->look_at(shape_.vertices);
  show_marks();
}

void OpeningPane::show_marks() {
  Layer marks;
  if (unfolding_) {
    static const Mesh ball = ellipsoid({3.5, 3.5, 3.5});
    const PointIndex index(unfolding_->wall.vertices);
    const auto put = [&](Vec3 point, const QColor& colour) {
      append(marks.mesh, transformed(ball, translation(shape_.vertices[index.nearest(point).index])));
      marks.vertex_colours.resize(marks.mesh.vertices.size(), colour);
    };
    put(point_mm_, colour::accent);
    for (const Vec3& point : draft_mm_) put(point, Qt::white);
  }
  view_->set_layer("marks", marks);
}

}  // namespace cavum
