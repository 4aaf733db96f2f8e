#include "cavum/workflows/review.h"

#include <fmt/core.h>

#include "cavum/core/curve.h"
#include "cavum/workflows/proposals.h"
#include "cavum/workflows/reconstructing.h"
#include "outline_images.h"

namespace cavum {
namespace {

constexpr double tile_margin = 1.7;
constexpr Vec2 tile_middle{(ReviewTile::pixels - 1) / 2.0, (ReviewTile::pixels - 1) / 2.0};

/// The middle of a curve, and the width of a tile's pixel. A speck gets enough round it to be judged.
std::pair<Vec2, double> framing(std::span<const Vec2> curve, double least_width) {
  const auto [low, high] = extent(curve);
  const double width = std::max(tile_margin * std::max(high.x - low.x, high.y - low.y), least_width);
  return {(low + high) / 2, width / ReviewTile::pixels};
}

void cut_from_frame(ReviewTile& tile, const ExamFile& file, const Exam& exam, const StoredOutline& outline) {
  const StoredSweep& stored = exam.sweeps.at(outline.frame->sweep);
  tile.place = fmt::format("Frame {}", outline.frame->frame + 1);
  if (exam.sweeps_of(outline.scan).size() > 1) tile.place += ", " + stored.sweep->name;
  const Vec2 spacing = stored.sweep->calibration ? stored.sweep->calibration->spacing_mm() : Vec2{1, 1};
  const double aspect = spacing.y / spacing.x;
  tile.curve_px = smooth_curve(outline.points_px);
  for (Vec2& p : tile.curve_px) p.y *= aspect;
  const auto [centre, pitch] = framing(tile.curve_px, 0.3 * stored.sweep->format.width);
  for (Vec2& p : tile.curve_px) p = (p - centre) / pitch + tile_middle;

  const GreyImage grey = to_grey(file.picture(stored, outline.frame->frame));
  GreyImage values(ReviewTile::pixels, ReviewTile::pixels, NAN);
  for (int y = 0; y < values.height; ++y) {
    for (int x = 0; x < values.width; ++x) {
      const Vec2 at = centre + (Vec2{real(x), real(y)} - tile_middle) * pitch;
      if (grey.covers({at.x, at.y / aspect}))
        values.at(x, y) = static_cast<float>(grey.sample({at.x, at.y / aspect}));
    }
  }
  const auto [black, white] = std::ranges::minmax(grey.values);
  tile.image = as_bytes(std::move(values), {{black, std::max<double>(white, black + 1e-6)}});
}

void cut_from_volume(ReviewTile& tile, const SliceSource& slices, const GreyScale& scale,
                     const Outline& outline) {
  tile.place = "Slice";
  Plane plane = upright(plane_of(outline), slices.probe_axes);
  for (const Vec3& p : outline.points_mm) tile.curve_px.push_back(plane.project(p));
  const auto [centre, pitch] =
      framing(tile.curve_px, slices.volume ? 30 * slices.volume->grid().finest_mm() : 1);
  for (Vec2& p : tile.curve_px) p = (p - centre) / pitch + tile_middle;
  plane.origin = plane(centre);
  tile.place += fmt::format(" at {:.1f} mm", dot(plane.origin, plane.normal));
  const Sheet sheet{plane, ReviewTile::pixels, ReviewTile::pixels, pitch};
  tile.image = as_bytes(
      slices.volume ? reslice(*slices.volume, 0, sheet) : GreyImage(sheet.width, sheet.height, NAN), scale);
}

}  // namespace

std::vector<ReviewTile> review_tiles(const ExamFile& file, const Exam& exam, Id scan,
                                     const Progress& progress) {
  const std::vector<Id> proposals = proposals_of(exam, scan);
  const auto voxels = newest_voxels(exam, scan);
  SliceSource slices;
  GreyScale scale;
  if (voxels && std::ranges::any_of(proposals, [&](Id id) { return !exam.outlines.at(id).frame; })) {
    const StoredVoxels& stored = exam.voxels.at(*voxels);
    slices = {file.voxels(stored), 0, stored.probe_axes};
    scale = default_grey_scale(*slices.volume);
  }
  std::vector<ReviewTile> tiles;
  for (const Id id : proposals) {
    progress.report(tiles.size(), proposals.size());
    const StoredOutline& outline = exam.outlines.at(id);
    ReviewTile& tile = tiles.emplace_back(ReviewTile{.outline = id, .unsure = is_unsure(outline)});
    if (outline.assessment) tile.confidence = outline.assessment->confidence;
    outline.frame ? cut_from_frame(tile, file, exam, outline)
                  : cut_from_volume(tile, slices, scale, outline.imported);
  }
  return tiles;
}

}  // namespace cavum
