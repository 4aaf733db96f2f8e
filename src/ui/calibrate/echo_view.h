#pragma once

#include "cavum/workflows/calibrating.h"
#include "views/picture_view.h"

namespace cavum {

/// A calibration's sample frames, with the echoes that were found. The wheel steps through them.
class EchoView : public PictureView {
  Q_OBJECT

 public:
  EchoView();

  void show_run(std::shared_ptr<const CalibrationRun> run);
  /// The sample at or after it.
  void show_frame(std::size_t frame);
  void step(int steps);

 private:
  void paint_overlay(QPainter& painter) override;
  void show_sample(std::ptrdiff_t index);

  std::shared_ptr<const CalibrationRun> run_;
  std::ptrdiff_t index_ = 0;
};

}  // namespace cavum
