#pragma once

#include <QOpenGLWidget>
#include <memory>

#include "cavum/core/image.h"
#include "views/notes.h"

class vtkImageData;
class vtkRenderer;

namespace cavum {

/// A VTK renderer in a Qt 6 widget, with a sheet over it for QPainter. Debian's own such widget is for Qt 5.
class VtkView : public QOpenGLWidget {
  Q_OBJECT

 public:
  VtkView();
  ~VtkView() override;

  /// Cheaper than update(), which also renders.
  void update_overlay() { overlay_->update(); }

 signals:
  void maximise_toggled();

 protected:
  vtkRenderer& renderer() const;
  virtual void before_render() {}
  virtual void paint_overlay(QPainter& painter) = 0;
  static void copy_image(const Image& image, vtkImageData& target);

  void resizeEvent(QResizeEvent* event) override;

 private:
  class Overlay;
  struct Pipeline;
  void initializeGL() override;
  void paintGL() override;
  void release_context();

  std::unique_ptr<Pipeline> pipeline_;
  QWidget* overlay_;
};

}  // namespace cavum
