#include "views/vtk_stage.h"

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTexture.h>
#include <vtkUnsignedCharArray.h>

#include "theme.h"

namespace cavum {
namespace {

vtkSmartPointer<vtkPolyData> poly_data(const Layer& layer) {
  vtkNew<vtkPoints> points;
  vtkNew<vtkUnsignedCharArray> colours;
  colours->SetNumberOfComponents(3);
  const auto add = [&](Vec3 point, const QColor& colour) {
    colours->InsertNextTuple3(colour.red(), colour.green(), colour.blue());
    return points->InsertNextPoint(point.x, point.y, point.z);
  };
  vtkNew<vtkCellArray> triangles, lines;
  for (std::size_t i = 0; i < layer.mesh.vertices.size(); ++i)
    add(layer.mesh.vertices[i], layer.vertex_colours.empty() ? layer.colour : layer.vertex_colours[i]);
  for (const auto& [a, b, c] : layer.mesh.triangles) triangles->InsertNextCell({a, b, c});
  for (const Layer::Line& line : layer.lines) {
    if (line.points.size() < 2) continue;
    std::vector<vtkIdType> ids;
    ids.reserve(line.points.size() + 1);
    for (const Vec3& point : line.points) ids.push_back(add(point, line.colour));
    if (line.closed) ids.push_back(ids[0]);
    lines->InsertNextCell(static_cast<vtkIdType>(ids.size()), ids.data());
  }
  auto data = vtkSmartPointer<vtkPolyData>::New();
  data->SetPoints(points);
  data->SetPolys(triangles);
  data->SetLines(lines);
  data->GetPointData()->SetScalars(colours);
  if (layer.lines.empty()) {
    vtkNew<vtkFloatArray> normals;
    normals->SetNumberOfComponents(3);
    for (const Vec3& area : vertex_areas(layer.mesh)) {
      const Vec3 normal = normalized(area);
      normals->InsertNextTuple3(normal.x, normal.y, normal.z);
    }
    data->GetPointData()->SetNormals(normals);
  }
  return data;
}

/// A texture's first row is its lowest.
vtkSmartPointer<vtkTexture> texture_of(const Image& image) {
  vtkNew<vtkImageData> data;
  data->SetDimensions(image.format.width, image.format.height, 1);
  data->AllocateScalars(VTK_UNSIGNED_CHAR, image.format.channels);
  auto* target = static_cast<std::uint8_t*>(data->GetScalarPointer());
  const std::ptrdiff_t line = std::ptrdiff_t{image.format.channels} * image.format.width;
  for (auto end = image.bytes.end(); end != image.bytes.begin(); end -= line)
    target = std::copy(end - line, end, target);
  auto texture = vtkSmartPointer<vtkTexture>::New();
  texture->SetInputData(data);
  texture->InterpolateOn();
  texture->RepeatOff();
  return texture;
}

vtkSmartPointer<vtkActor> actor_of(const Layer& layer) {
  vtkNew<vtkPolyDataMapper> mapper;
  mapper->SetInputData(poly_data(layer));
  auto actor = vtkSmartPointer<vtkActor>::New();
  actor->SetMapper(mapper);
  vtkProperty& look = *actor->GetProperty();
  const bool lit = layer.lines.empty() && !layer.texture;
  look.SetOpacity(layer.opacity);
  look.SetLighting(lit);
  look.SetAmbient(lit ? 0.22 : 0);
  look.SetDiffuse(lit ? 0.75 : 1);
  look.SetSpecular(lit ? 0.15 : 0);
  look.SetSpecularPower(30);
  look.SetRepresentation(layer.as_wires ? VTK_WIREFRAME : VTK_SURFACE);
  look.SetBackfaceCulling(layer.as_wires || layer.opacity < 1 ? 1 : 0);
  if (!layer.texture) return actor;
  vtkNew<vtkFloatArray> places;
  places->SetNumberOfComponents(2);
  const ImageFormat& format = layer.texture->format;
  for (const Vec2& pixel : layer.texture_px)
    places->InsertNextTuple2((pixel.x + 0.5) / format.width, 1 - (pixel.y + 0.5) / format.height);
  mapper->GetInput()->GetPointData()->SetTCoords(places);
  actor->SetTexture(texture_of(*layer.texture));
  return actor;
}

}  // namespace

struct VtkStage::Pipeline {
  /// An actor is kept for as long as any view holds its layer.
  void cast(const Scene& scene) {
    std::erase_if(actors, [&](const auto& entry) {
      entry.second->VisibilityOff();
      const bool gone = entry.first.expired();
      if (gone) renderer->RemoveActor(entry.second);
      return gone;
    });
    for (const auto& [name, layer] : scene.layers) {
      vtkSmartPointer<vtkActor>& actor = actors[layer];
      if (!actor) renderer->AddActor(actor = actor_of(*layer));
      actor->VisibilityOn();
      actor->GetProperty()->SetLineWidth(static_cast<float>(layer->line_width * scene.pixel_ratio));
      // An outline lies in the surface and in its picture, which would hide it by turns. The projection is
      // parallel, so a shift towards the eye changes only its depth.
      const double lift = layer->backdrop ? -6 : layer->lines.empty() ? 0 : 0.015 * layer->line_width;
      const Vec3 shift = scene.camera.normal * (lift * scene.radius_mm);
      actor->SetPosition(shift.x, shift.y, shift.z);
    }
    if (scene.backdrop && std::exchange(backdrop, scene.backdrop) != scene.backdrop) {
      if (vtkTexture* before = renderer->GetBackgroundTexture()) before->ReleaseGraphicsResources(window);
      renderer->SetBackgroundTexture(texture_of(*backdrop));
    }
    renderer->SetTexturedBackground(scene.backdrop != nullptr);
  }

  void aim(const Scene& scene) const {
    const auto& [centre, right, up, to_eye] = scene.camera;
    const Vec3 eye = centre + to_eye * 5000;
    vtkCamera& camera = *renderer->GetActiveCamera();
    camera.ParallelProjectionOn();
    camera.SetPosition(eye.x, eye.y, eye.z);
    camera.SetFocalPoint(centre.x, centre.y, centre.z);
    camera.SetViewUp(up.x, up.y, up.z);
    camera.SetParallelScale(scene.radius_mm * scene.size.height() /
                            std::min(scene.size.width(), scene.size.height()));
    renderer->ResetCameraClippingRange();
  }

  vtkNew<vtkGenericOpenGLRenderWindow> window;
  vtkNew<vtkRenderer> renderer;
  std::map<std::weak_ptr<const Layer>, vtkSmartPointer<vtkActor>, std::owner_less<>> actors;
  std::shared_ptr<const Image> backdrop;
};

VtkStage::VtkStage() : pipeline_(std::make_unique<Pipeline>()) {
  pipeline_->renderer->SetBackground(colour::view.redF(), colour::view.greenF(), colour::view.blueF());
  pipeline_->renderer->UseFXAAOn();
  vtkGenericOpenGLRenderWindow& window = *pipeline_->window;
  window.SetMultiSamples(0);
  window.SetOwnContext(0);
  window.SetIsCurrent(true);
  window.SetFrameBlitModeToNoBlit();
  window.AddRenderer(pipeline_->renderer);
  window.InitializeFromCurrentContext();
  window.SetReadyForRendering(true);
}

VtkStage::~VtkStage() { pipeline_->window->Finalize(); }

QImage VtkStage::draw(const Scene& scene) {
  pipeline_->cast(scene);
  pipeline_->aim(scene);
  const QSize pixels = scene.size * scene.pixel_ratio;
  pipeline_->window->SetSize(pixels.width(), pixels.height());
  pipeline_->window->Render();
  vtkNew<vtkUnsignedCharArray> bytes;
  pipeline_->window->GetRGBACharPixelData(0, 0, pixels.width() - 1, pixels.height() - 1, 1, bytes);
  // The background is left transparent, so alpha is dropped.
  QImage picture = QImage(bytes->GetPointer(0), pixels.width(), pixels.height(), QImage::Format_RGBX8888)
                       .convertToFormat(QImage::Format_RGB888)
                       .mirrored();
  picture.setDevicePixelRatio(scene.pixel_ratio);
  return picture;
}

}  // namespace cavum
