#include "views/scene_view.h"

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTexture.h>
#include <vtkUnsignedCharArray.h>

#include <QMouseEvent>
#include <map>

#include "views/picture_view.h"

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

Image to_bytes(const Image& image) {
  if (image.format.type == PixelType::uint8 && image.format.channels == 1) return image;
  const Interval window = default_window(image);
  Image bytes{{image.format.width, image.format.height}};
  for (const float value : to_grey(image).values)
    bytes.bytes.push_back(static_cast<std::uint8_t>(255 * (value - window.low) / (window.high - window.low)));
  return bytes;
}

}  // namespace

struct SceneView::Actors {
  struct Drawn {
    vtkNew<vtkActor> actor;
    vtkNew<vtkPolyDataMapper> mapper;
    double lift =
        0;  ///< Towards the eye, as a share of the view. The projection is parallel, so only depth changes.
  };

  Drawn& named(const std::string& name, vtkRenderer& renderer) {
    Drawn& drawn = layers[name];
    if (drawn.actor->GetMapper() == nullptr) {
      drawn.actor->SetMapper(drawn.mapper);
      renderer.AddActor(drawn.actor);
    }
    return drawn;
  }

  std::map<std::string, Drawn> layers;
  vtkNew<vtkTexture> texture, backdrop_texture;
  std::shared_ptr<const Image> backdrop;
};

SceneView::SceneView() : actors_(std::make_unique<Actors>()) {
  renderer().GetActiveCamera()->ParallelProjectionOn();
  renderer().UseFXAAOn();
  actors_->backdrop_texture->InterpolateOn();
  actors_->backdrop_texture->RepeatOff();
  connect(&backdrop_, &VolumeBackdrop::changed, this, qOverload<>(&QWidget::update));
  look_from_front();
}

SceneView::~SceneView() = default;

void SceneView::set_layer(const std::string& name, const Layer& layer) {
  auto& [actor, mapper, lift] = actors_->named(name, renderer());
  // An outline lies in the surface and in its picture, which would hide it by turns.
  lift = layer.backdrop ? -6 : layer.lines.empty() ? 0 : 0.015 * layer.line_width;
  mapper->SetInputData(poly_data(layer));
  actor->SetVisibility(layer.mesh.triangles.empty() && layer.lines.empty() ? 0 : 1);
  vtkProperty& look = *actor->GetProperty();
  look.SetOpacity(layer.opacity);
  look.SetLineWidth(static_cast<float>(layer.line_width * devicePixelRatio()));

  look.SetLighting(layer.lines.empty());
  look.SetAmbient(layer.lines.empty() ? 0.22 : 0);
  look.SetDiffuse(layer.lines.empty() ? 0.75 : 1);
  look.SetSpecular(layer.lines.empty() ? 0.15 : 0);
  look.SetSpecularPower(30);
  look.SetRepresentation(layer.as_wires ? VTK_WIREFRAME : VTK_SURFACE);
  look.SetBackfaceCulling(layer.as_wires || layer.opacity < 1 ? 1 : 0);
  update();
}

void SceneView::set_picture(const Image* image, const Polygon& border_px, const Transform& space_from_image) {
  if (image == nullptr || border_px.size() < 3) return set_layer("picture", {});
  Layer layer{.colour = Qt::white};
  vtkNew<vtkFloatArray> places;
  places->SetNumberOfComponents(2);
  Polygon corners = border_px;
  corners.push_back(centroid(border_px));
  const auto count = static_cast<std::uint32_t>(border_px.size());
  for (const Vec2& corner : corners) {
    layer.mesh.vertices.push_back(space_from_image(corner));
    places->InsertNextTuple2((corner.x + 0.5) / image->format.width, (corner.y + 0.5) / image->format.height);
  }
  for (std::uint32_t i = 0; i < count; ++i) layer.mesh.triangles.push_back({i, (i + 1) % count, count});
  set_layer("picture", layer);

  vtkNew<vtkImageData> data;
  copy_image(to_bytes(*image), *data);
  actors_->texture->SetInputData(data);
  actors_->texture->InterpolateOn();
  const auto& [actor, mapper, lift] = actors_->named("picture", renderer());
  mapper->GetInput()->GetPointData()->SetTCoords(places);
  actor->SetTexture(actors_->texture);
  actor->GetProperty()->LightingOff();
}

void SceneView::look_at(std::span<const Vec3> points) {
  if (points.empty()) return;
  camera_.origin = bounds(points).centre();
  radius_mm_ = 1;
  for (const Vec3& point : points) radius_mm_ = std::max(radius_mm_, 1.12 * distance(point, camera_.origin));
  update();
}

void SceneView::look_from_front() { look_along({0, 1, 0}, {0, 0, 1}); }

void SceneView::look_along(Vec3 direction, Vec3 up) {
  const Vec3 right = normalized(cross(direction, up));
  camera_ = {camera_.origin, right, cross(right, direction), -direction};
  update();
}

Sheet SceneView::sheet() const {
  return {{camera_.origin, camera_.u, -camera_.v, -camera_.normal}, width(), height(), 1 / screen_per_mm()};
}

QPointF SceneView::to_screen(Vec3 point) const {
  const Vec2 offset = camera_.project(point) * screen_per_mm();
  return {width() / 2.0 + offset.x, height() / 2.0 - offset.y};
}

void SceneView::before_render() {
  if (std::exchange(actors_->backdrop, backdrop_.picture(sheet())) != actors_->backdrop &&
      actors_->backdrop) {
    // A texture's first row is its lowest.
    Image upturned{actors_->backdrop->format};
    const std::ptrdiff_t line = std::ptrdiff_t{3} * upturned.format.width;
    for (auto end = actors_->backdrop->bytes.end(); end != actors_->backdrop->bytes.begin(); end -= line)
      upturned.bytes.insert(upturned.bytes.end(), end - line, end);
    vtkNew<vtkImageData> data;
    copy_image(upturned, *data);
    actors_->backdrop_texture->SetInputData(data);
    renderer().SetBackgroundTexture(actors_->backdrop_texture);
  }
  renderer().SetTexturedBackground(actors_->backdrop != nullptr);
  vtkCamera& camera = *renderer().GetActiveCamera();
  const Vec3 eye = camera_.origin + camera_.normal * 5000;
  camera.SetPosition(eye.x, eye.y, eye.z);
  camera.SetFocalPoint(camera_.origin.x, camera_.origin.y, camera_.origin.z);
  camera.SetViewUp(camera_.v.x, camera_.v.y, camera_.v.z);
  camera.SetParallelScale(height() / screen_per_mm() / 2);
  for (const auto& [name, drawn] : actors_->layers) {
    const Vec3 shift = camera_.normal * (drawn.lift * radius_mm_);
    drawn.actor->SetPosition(shift.x, shift.y, shift.z);
  }
  renderer().ResetCameraClippingRange();
}

void SceneView::mousePressEvent(QMouseEvent* event) { pressed_at_ = last_at_ = event->position(); }

void SceneView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF shift = event->position() - std::exchange(last_at_, event->position());
  if (event->buttons().testFlag(Qt::LeftButton)) {
    const Transform turn = rotation(camera_.direction({-shift.y(), -shift.x()}) / 120);
    camera_ = {camera_.origin, turn.direction(camera_.u), turn.direction(camera_.v),
               turn.direction(camera_.normal)};
  } else {
    camera_.origin = camera_(Vec2{-shift.x(), shift.y()} / screen_per_mm());
  }
  update();
}

void SceneView::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() == Qt::LeftButton && (event->position() - pressed_at_).manhattanLength() < 4)
    emit clicked(event->position());
}

void SceneView::mouseDoubleClickEvent(QMouseEvent* event) {
  last_at_ = event->position();
  emit maximise_toggled();
}

void SceneView::wheelEvent(QWheelEvent* event) {
  radius_mm_ = std::clamp(radius_mm_ * std::exp(-event->angleDelta().y() / 900.0), 1.0, 3000.0);
  update();
}

}  // namespace cavum
