#pragma once

#include "cavum/reconstruction/threshold.h"
#include "cavum/ui/workbench.h"
#include "views/volume_scene.h"
#include "widgets.h"

namespace cavum {

/// The surface at a scene's threshold, with its volume. It follows the threshold, and shows as a layer.
class ThresholdControls : public QWidget {
  Q_OBJECT

 public:
  explicit ThresholdControls(VolumeScene& scene);

  /// Null while there is none.
  const std::shared_ptr<const ThresholdSurface>& surface() const { return surface_; }

 signals:
  void surface_changed();

 private:
  void follow();
  void measure();
  void show_surface(std::shared_ptr<const ThresholdSurface> surface, const QString& problem);

  VolumeScene& scene_;
  QComboBox* choice_;
  QLabel *volume_, *warning_;
  std::optional<std::tuple<const VoxelVolume*, int, ThresholdChoice>> asked_;
  std::shared_ptr<const ThresholdSurface> surface_;
  QTimer resting_;
  Job job_;
};

}  // namespace cavum
