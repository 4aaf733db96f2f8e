#include "cavum/core/curve.h"
#include "cavum/core/samples.h"
#include "cavum/workflows/proposals.h"
#include "outline_images.h"

namespace cavum {
namespace {

constexpr int slice_pixels = 600;

/// Voxels blur an edge evenly, and a scanner's logarithm does not. So round a dark lumen the line is moved,
/// as a whole, to half the edge's height.
Polygon at_half_height(Polygon curve, const GreyImage& picture, double voxel_px) {
  constexpr int steps = 12;
  constexpr double least_rise = 10;  // of 255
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
    if (profile.back() < profile[0] + least_rise) continue;
    const double half = (profile[0] + std::ranges::max(profile)) / 2;
    const auto above =
        std::ranges::find_if(profile, [&](double value) { return value > half; }) - profile.begin();
    offsets.push_back(real(above - steps) - (profile[above] - half) / (profile[above] - profile[above - 1]));
  }
  if (offsets.size() < curve.size() / 2) return curve;
  Polygon moved = curve;
  const double offset = quantile(offsets, 0.5);
  for (std::size_t i = 0; i < curve.size(); ++i) moved[i] += normals[i] * offset;
  return crosses_itself(moved) ? curve : moved;
}

/// Another finder, whose inner walls are set at half height unless the user has said where they are.
class OnVoxels : public Outliner {
 public:
  OnVoxels(std::shared_ptr<const Outliner> finder, double voxel_px)
      : finder_(std::move(finder)), voxel_px_(voxel_px) {}

  FoundWall find(const Image& image, const EchoRegion& region, const Clicks& clicks,
                 WallSide side) const override {
    FoundWall wall = finder_->find(image, region, clicks, side);
    adjust(wall, image, clicks, side);
    return wall;
  }

  std::vector<FoundWall> follow(const Image& image, const EchoRegion& region,
                                std::span<const Vec2> expected_px, const Clicks& hints,
                                WallSide side) const override {
    std::vector<FoundWall> walls = finder_->follow(image, region, expected_px, hints, side);
    for (FoundWall& wall : walls) adjust(wall, image, hints, side);
    return walls;
  }

 private:
  void adjust(FoundWall& wall, const Image& image, const Clicks& clicks, WallSide side) const {
    if (side == WallSide::inner && !clicks.corrects())
      wall.curve_px = at_half_height(resample(wall.curve_px, 120), to_grey(image), voxel_px_);
  }

  std::shared_ptr<const Outliner> finder_;
  double voxel_px_;
};

}  // namespace

Plane plane_of(const Outline& outline) {
  const Transform axes = principal_frame(outline.points_mm);
  return {axes.origin, axes.x, axes.y, axes.z};
}

Plane upright(const Plane& plane, const std::optional<Transform>& probe_axes) {
  // Rounded, so that a plane half way between two views always goes to the same one.
  const Plane like = std::ranges::max(standard_planes(probe_axes), {}, [&](const Plane& view) {
    return std::round(1e4 * std::abs(dot(view.normal, plane.normal)));
  });
  const Vec3 normal = plane.normal * (dot(like.normal, plane.normal) < 0 ? -1 : 1);
  const Vec3 v = normalized(like.v - normal * dot(like.v, normal));
  return {plane.origin, cross(v, normal), v, normal};
}

Image as_bytes(GreyImage values, const GreyScale& scale) {
  for (float& value : values.values) value = std::isnan(value) ? 0 : static_cast<float>(255 * scale(value));
  Image image{{values.width, values.height}, std::vector<std::uint8_t>(values.values.size())};
  store_samples(values.values, PixelType::uint8, image.bytes.data());
  return image;
}

SliceImages::SliceImages(const SliceSource& slices, const Plane& plane, const WallFinding& finding) {
  if (!slices.volume) throw InputError("This outline lies on no frame and no slice, so it has no image.");
  const auto corners = scanned_corners(*slices.volume);
  sheet_ = sheet_over(corners, upright(plane, slices.probe_axes), slice_pixels);
  step_mm_ = slices.volume->grid().finest_mm();
  outliner = std::make_shared<OnVoxels>(finding.outliner, step_mm_ / sheet_.pixel_mm);

  const Plane& own = sheet_.plane;
  double lowest_mm = 0, highest_mm = 0;
  for (const Vec3& corner : corners) {
    lowest_mm = std::min(lowest_mm, own.height(corner));
    highest_mm = std::max(highest_mm, own.height(corner));
  }
  own_frame_ = static_cast<std::size_t>(-lowest_mm / step_mm_);
  const auto shift = [normal = own.normal * step_mm_, first = real(own_frame_)](std::size_t frame) {
    return normal * (real(frame) - first);
  };
  Sweep sweep{.format = {sheet_.width, sheet_.height},
              .calibration = Calibration{scaling(Vec3{1, 1, 1} * sheet_.pixel_mm)}};
  for (std::size_t frame = 0; frame <= own_frame_ + static_cast<std::size_t>(highest_mm / step_mm_);
       ++frame) {
    sweep.frames.push_back(
        {.reference_from_probe = Transform{own.u, own.v, own.normal, sheet_.position({}) + shift(frame)}});
  }
  const auto image = [slices, shift, sheet = sheet_,
                      scale = default_grey_scale(*slices.volume)](std::size_t frame) {
    Sheet moved = sheet;
    moved.plane.origin += shift(frame);
    return as_bytes(reslice(*slices.volume, slices.frame, moved), scale);
  };
  stacks.push_back({std::make_shared<const Sweep>(std::move(sweep)), image});
}

std::optional<StackOutline> SliceImages::placed(const StoredOutline& outline) const {
  if (outline.frame || outline.imported.points_mm.size() < 3) return std::nullopt;
  const auto frame_at = [&](Vec3 point) { return sheet_.plane.height(point) / step_mm_ + real(own_frame_); };
  const double frame = std::round(frame_at(outline.imported.points_mm[0]));
  if (frame < 0 || frame >= real(stacks[0].sweep->frames.size())) return std::nullopt;
  StackOutline result{0, static_cast<std::size_t>(frame), {}, outline.assessment.value_or(Assessment{})};
  for (const Vec3& point : outline.imported.points_mm) {
    if (std::abs(frame_at(point) - frame) > 0.51) return std::nullopt;
    result.curve_px.push_back(sheet_.pixel(point));
  }
  return result;
}

void SliceImages::store(StoredOutline& outline, const StackOutline& found) const {
  std::vector<Vec3> points(found.curve_px.size());
  std::ranges::transform(found.curve_px, points.begin(), *stacks[0].sweep->reference_from_image(found.frame));
  outline.imported = slice_outline(std::move(points), outline.origin).imported;
  outline.assessment = found.assessment;
}

}  // namespace cavum
