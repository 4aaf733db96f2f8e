#pragma once

#include <QSlider>
#include <QVariantAnimation>

#include "cavum/unfolding/unfold.h"
#include "views/scene_view.h"

namespace cavum {

/// The organ with its cut and its plane, over a slider that opens it.
class OpeningPane : public QWidget {
  Q_OBJECT

 public:
  /// The key that plays it goes to `workspace`.
  explicit OpeningPane(QWidget* workspace);

  void show_wall(std::shared_ptr<const Unfolding> unfolding);
  /// These are in the body.
  void set_point(Vec3 point_mm);
  void set_draft(std::vector<Vec3> points_mm);
  SceneView& view() { return *view_; }

 signals:
  void picked(cavum::Vec3 point_mm);

 private:
  double share() const { return slider_->value() / real(slider_->maximum()); }
  void show_shape();
  void show_marks();

  SceneView* view_;
  QSlider* slider_;
  QVariantAnimation player_;
  std::shared_ptr<const Unfolding> unfolding_;
  Mesh shape_;
  Vec3 point_mm_;
  std::vector<Vec3> draft_mm_;
};

}  // namespace cavum
