#include "views/scene.h"

#include <QCoreApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QPromise>
#include <QThread>

#include "views/vtk_stage.h"

namespace cavum {
namespace {

/// One context serves all views, so each shader is compiled once.
class RenderThread : public QThread {
 public:
  RenderThread() {
    format_.setRenderableType(QSurfaceFormat::OpenGL);
    format_.setVersion(3, 2);
    format_.setProfile(QSurfaceFormat::CoreProfile);
    surface_.setFormat(format_);
    surface_.create();
    inbox_.moveToThread(this);
    start();
  }

  ~RenderThread() override {
    QMetaObject::invokeMethod(&inbox_, [this] { quit(); });
    wait();
  }

  QFuture<QImage> render(const Scene& scene) {
    const auto promise = std::make_shared<QPromise<QImage>>();
    promise->start();
    QMetaObject::invokeMethod(&inbox_, [this, promise, scene] {
      promise->addResult(stage_ ? stage_->draw(scene) : QImage());
      promise->finish();
    });
    return promise->future();
  }

 private:
  void run() override {
    QOpenGLContext context;
    context.setFormat(format_);
    if (context.create() && context.format().version() >= format_.version() && context.makeCurrent(&surface_))
      stage_.emplace();
    exec();
    stage_.reset();
  }

  QSurfaceFormat format_;
  QOffscreenSurface surface_;
  QObject inbox_;
  std::optional<VtkStage> stage_;
};

RenderThread& render_thread() {
  static std::optional<RenderThread> thread;
  if (!thread) {
    thread.emplace();
    qAddPostRoutine([] { thread.reset(); });  // while the display is still open
  }
  return *thread;
}

}  // namespace

void prepare_rendering() { render_thread(); }

QFuture<QImage> render_scene(const Scene& scene) { return render_thread().render(scene); }

}  // namespace cavum
