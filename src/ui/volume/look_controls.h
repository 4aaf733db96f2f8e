#pragma once

#include <QSlider>

#include "views/volume_scene.h"

namespace cavum {

/// Sliders for a scene's window, level, gamma and threshold.
class LookControls : public QWidget {
  Q_OBJECT

 public:
  explicit LookControls(VolumeScene& scene);
};

/// Play, pause and the frame of a 4D volume. It hides for a still one.
class CineBar : public QWidget {
  Q_OBJECT

 public:
  /// Its keys go to `workspace`.
  CineBar(VolumeScene& scene, QWidget* workspace);

 private:
  void play(bool on);
  void hideEvent(QHideEvent* event) override;

  VolumeScene& scene_;
  QAction* play_;
  QTimer player_;
};

/// Keys that turn and move the tilted slice, and reset the views.
void add_slice_keys(QWidget* workspace, VolumeScene& scene);

}  // namespace cavum
