#include "cavum/document/slice_editor.h"

#include "cavum/core/curve.h"
#include "cavum/outlining/wall_finder.h"
#include "cavum/reconstruction/reslice.h"

namespace cavum {
namespace {

constexpr const char* slice_outline_name = "on a slice";

Polygon flattened(std::span<const Vec3> points, const Plane& plane) {
  Polygon flat(points.size());
  std::ranges::transform(points, flat.begin(), [&](Vec3 p) { return plane.project(p); });
  return flat;
}

bool lies_in(std::span<const Vec3> points, const Plane& plane, double tolerance_mm) {
  return std::ranges::all_of(points, [&](Vec3 p) { return std::abs(plane.height(p)) <= tolerance_mm; });
}

/// Voxels blur an edge evenly, and often more widely than the wall finder looks. So the line is moved, as a
/// whole, to half the edge's height.
Polygon at_half_height(Polygon curve, const GreyImage& picture, double voxel_px) {
  constexpr int steps = 12;
  const double step_px = voxel_px / 4, outward = signed_area(curve) > 0 ? 1 : -1;
  Polygon normals(curve.size());
  std::vector<double> offsets;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const Vec2 along =
        normalized(curve[(i + 1) % curve.size()] - curve[(i + curve.size() - 1) % curve.size()]);
    normals[i] = Vec2{along.y, -along.x} * (outward * step_px);
    std::array<double, 2 * steps + 1> profile{};
    for (int s = 0; s < std::ssize(profile); ++s)
      profile[s] = picture.sample(curve[i] + normals[i] * (s - steps));
    const double half = (profile[0] + std::ranges::max(profile)) / 2;
    const auto above =
        std::ranges::find_if(profile, [&](double value) { return value > half; }) - profile.begin();
    if (above < std::ssize(profile))
      offsets.push_back(real(above - steps) -
                        (profile[above] - half) / (profile[above] - profile[above - 1]));
  }
  const double offset = offsets.empty() ? 0 : quantile(offsets, 0.5);
  for (std::size_t i = 0; i < curve.size(); ++i) curve[i] += normals[i] * offset;
  return curve;
}

}  // namespace

std::pair<std::vector<Vec3>, bool> wall_on_slice(const VoxelVolume& volume, int frame, const Plane& plane) {
  if (!VoxelProbe(volume, frame)(plane.origin))
    throw InputError("The point lies outside what was scanned. Choose one in the lumen.");
  const Sheet sheet = sheet_over(scanned_corners(volume), plane, 600);
  GreyImage values = reslice(volume, frame, sheet);
  const GreyScale scale = default_grey_scale(volume);
  for (float& value : values.values) value = std::isnan(value) ? 0 : static_cast<float>(255 * scale(value));
  Image picture{{sheet.width, sheet.height}, std::vector<std::uint8_t>(values.values.size())};
  store_samples(values.values, PixelType::uint8, picture.bytes.data());
  const Proposal proposal = WallFinder(picture, {}).propose(sheet.pixel(plane.origin));
  std::vector<Vec3> points;
  for (const Vec2& pixel :
       at_half_height(resample(proposal.curve_px, 120), values, volume.grid().finest_mm() / sheet.pixel_mm))
    points.push_back(sheet.position(pixel));
  return {points, proposal.sure};
}

Id add_slice_outline(Exam& exam, Id scan, const std::vector<Vec3>& points_mm, Origin origin) {
  const Transform axes = principal_frame(points_mm);
  const Plane plane{axes.origin, axes.x, axes.y, axes.z};
  std::erase_if(exam.outlines, [&](const auto& row) {
    const Outline& other = row.second.imported;
    return row.second.scan == scan && other.name == slice_outline_name &&
           lies_in(other.points_mm, plane, 0.05) &&
           dice_overlap(flattened(other.points_mm, plane), flattened(points_mm, plane)) > 0;
  });
  const StoredOutline outline{.scan = scan,
                              .imported = {.points_mm = points_mm, .sweep = 0, .name = slice_outline_name},
                              .origin = origin};
  return exam.outlines.emplace(next_id(exam.outlines), outline).first->first;
}

void SliceEditor::work_on(Id voxels, std::shared_ptr<const VoxelVolume> volume) {
  set_tool(tool_);
  voxels_ = voxels;
  volume_ = std::move(volume);
}

void SliceEditor::set_tool(SliceTool tool) {
  if (draft_.line.size() >= 3 && draft_.origin != Origin::one_click) accept();
  tool_ = tool;
  cancel();
}

void SliceEditor::cancel() {
  draft_ = {};
  pressed_at_.reset();
  emit changed();
}

void SliceEditor::press(const Plane& slice, int frame, double reach_mm) {
  if (!volume_) return;
  const Vec3 at = slice.origin;
  const bool elsewhere =
      distance(slice.normal, draft_plane_.normal) > 1e-6 || std::abs(draft_plane_.height(at)) > 1e-3;
  if (!draft_.line.empty() && elsewhere) set_tool(tool_);
  draft_plane_ = pointer_ = slice;
  pressed_at_ = at;
  moved_ = false;
  if (tool_ == SliceTool::ruler) draft_.ruler = {at, at};
  if (tool_ == SliceTool::draw) {
    if (draft_.line.size() >= 3 && distance(at, draft_.line[0]) < reach_mm) return accept();
    if (draft_.line.empty() || distance(at, draft_.line.back()) > reach_mm / 4) draft_.line.push_back(at);
  }
  try {
    if (tool_ == SliceTool::one_click) {
      const auto [points, sure] = wall_on_slice(*volume_, frame, slice);
      draft_ = {points, Origin::one_click};
      if (!sure) emit noticed(tr("The wall is unclear here. Check this proposal closely."));
    }
  } catch (const InputError& error) {
    emit noticed(QString::fromUtf8(error.what()));
  }
  emit changed();
}

void SliceEditor::move(const Plane& slice, double reach_mm) {
  pointer_ = slice;
  reach_mm_ = reach_mm;
  // A click is never quite still.
  if (!pressed_at_ || (!moved_ && distance(slice.origin, *pressed_at_) < reach_mm / 2)) return;
  moved_ = true;
  if (draft_.ruler) draft_.ruler->to_mm = slice.origin;
  if (tool_ == SliceTool::draw && !draft_.line.empty() &&
      distance(slice.origin, draft_.line.back()) > reach_mm / 2) {
    draft_.line.push_back(draft_plane_(draft_plane_.project(slice.origin)));
    draft_.origin = Origin::dragged;
  }
  emit changed();
}

void SliceEditor::release() {
  if (!std::exchange(pressed_at_, std::nullopt)) return;
  if (const auto ruler = std::exchange(draft_.ruler, std::nullopt); ruler && moved_)
    document_.edit(tr("Measure distance"),
                   [&](Exam& exam) { exam.voxels.at(voxels_).rulers.push_back(*ruler); });
  if (moved_ && draft_.origin == Origin::dragged && draft_.line.size() >= 3 &&
      distance(draft_.line.front(), draft_.line.back()) < 0.3 * norm(bounds(draft_.line).size())) {
    accept();
  }
  emit changed();
}

void SliceEditor::accept() {
  if (draft_.line.empty()) return;
  if (draft_.line.size() < 3) return emit noticed(tr("An outline needs at least 3 points."));
  const Draft done = draft_;
  cancel();
  Polygon curve = flattened(done.line, draft_plane_);
  if (done.origin == Origin::dragged) curve = control_points(curve, norm(bounds(done.line).size()) / 150);
  if (done.origin != Origin::one_click) curve = smooth_curve(curve);
  std::vector<Vec3> points(curve.size());
  std::ranges::transform(curve, points.begin(), draft_plane_);
  document_.edit(tr("Draw outline"), [&](Exam& exam) {
    if (exam.voxels.contains(voxels_))
      add_slice_outline(exam, exam.voxels.at(voxels_).scan, points, done.origin);
  });
}

void SliceEditor::remove() {
  if (pressed_at_ || !volume_) return;
  if (draft_.origin == Origin::one_click) return cancel();
  if (!draft_.line.empty()) {
    draft_.line.pop_back();
    return emit changed();
  }
  const auto is_near = [&](std::span<const Vec3> line) {
    return lies_in(line, pointer_, volume_->grid().finest_mm()) &&
           nearest_on_boundary(flattened(line, pointer_), {}).distance <= reach_mm_;
  };
  document_.edit(tr("Delete"), [&](Exam& exam) {
    StoredVoxels& stored = exam.voxels.at(voxels_);
    if (std::erase_if(stored.rulers, [&](const Ruler& ruler) {
          return is_near(std::array{ruler.from_mm, ruler.to_mm});
        }) > 0)
      return;
    const auto outline = std::ranges::find_if(exam.outlines, [&](const auto& row) {
      return row.second.scan == stored.scan && !row.second.frame && is_near(row.second.imported.points_mm);
    });
    if (outline == exam.outlines.end())
      throw InputError("Point at a ruler, or at an outline that lies in this slice, to delete it.");
    exam.outlines.erase(outline);
  });
}

}  // namespace cavum
