#include "views/vtk_view.h"

// VTK's GL loader must come before Qt's functions.
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkOpenGLState.h>
#include <vtkRenderer.h>

#include <QOpenGLContext>
#include <QOpenGLFunctions>
#include <QPainter>
#include <cstring>

#include "cavum/report/plot.h"
#include "theme.h"

namespace cavum {

struct VtkView::Pipeline {
  vtkNew<vtkRenderer> renderer;
  vtkSmartPointer<vtkGenericOpenGLRenderWindow> window;
};

class VtkView::Overlay : public QWidget {
 public:
  explicit Overlay(VtkView& view) : QWidget(&view), view_(view) {
    setAttribute(Qt::WA_TransparentForMouseEvents);
  }

 private:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(plot_font(12));
    view_.paint_overlay(painter);
  }

  VtkView& view_;
};

VtkView::VtkView() : pipeline_(std::make_unique<Pipeline>()), overlay_(new Overlay(*this)) {
  setMinimumSize(240, 200);
  setFocusPolicy(Qt::StrongFocus);
  renderer().SetBackground(colour::view.redF(), colour::view.greenF(), colour::view.blueF());
}

VtkView::~VtkView() { release_context(); }

vtkRenderer& VtkView::renderer() const { return *pipeline_->renderer; }

void VtkView::initializeGL() {
  auto& window = pipeline_->window = vtkSmartPointer<vtkGenericOpenGLRenderWindow>::New();
  window->SetMultiSamples(0);
  window->SetOwnContext(0);
  window->SetIsCurrent(true);
  window->SetFrameBlitModeToBlitToCurrent();
  window->AddRenderer(pipeline_->renderer);
  window->InitializeFromCurrentContext();
  window->SetReadyForRendering(true);
  connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, &VtkView::release_context);
}

void VtkView::release_context() {
  if (!pipeline_->window) return;
  context()->disconnect(this);
  makeCurrent();
  pipeline_->window->Finalize();
  pipeline_->window->RemoveRenderer(pipeline_->renderer);
  pipeline_->window = nullptr;
  doneCurrent();
}

void VtkView::paintGL() {
  vtkGenericOpenGLRenderWindow& window = *pipeline_->window;
  const QSize pixels = size() * devicePixelRatio();
  window.SetSize(pixels.width(), pixels.height());
  before_render();
  window.GetState()->Reset();
  window.Render();

  // VTK leaves the background transparent, and the window would show through.
  QOpenGLFunctions& gl = *context()->functions();
  gl.glBindFramebuffer(GL_FRAMEBUFFER, defaultFramebufferObject());
  gl.glDisable(GL_SCISSOR_TEST);
  gl.glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
  gl.glClearColor(0, 0, 0, 1);
  gl.glClear(GL_COLOR_BUFFER_BIT);
  gl.glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

void VtkView::resizeEvent(QResizeEvent* event) {
  overlay_->resize(size());
  QOpenGLWidget::resizeEvent(event);
}

void VtkView::copy_image(const Image& image, vtkImageData& target) {
  constexpr std::array types{VTK_UNSIGNED_CHAR, VTK_SIGNED_CHAR, VTK_UNSIGNED_SHORT, VTK_SHORT,
                             VTK_UNSIGNED_INT,  VTK_INT,         VTK_FLOAT,          VTK_DOUBLE};
  target.SetDimensions(image.format.width, image.format.height, 1);
  target.AllocateScalars(types.at(static_cast<std::size_t>(image.format.type)), image.format.channels);
  std::memcpy(target.GetScalarPointer(), image.bytes.data(), image.bytes.size());
  target.Modified();
}

}  // namespace cavum
