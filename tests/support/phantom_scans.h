#pragma once

#include "cavum/core/random.h"
#include "cavum/outlining/propagation.h"
#include "cavum/simulation/scan.h"
#include "cavum/volumetry/volume.h"

// Whole scans for propagation, and the volume that one click on them gives.
namespace cavum {

/// Dark where `inside` holds, in noise that changes from frame to frame. The images are 200 pixels of 0.6 mm
/// each way, about the origin of each pose. It owes nothing to the simulator or to the model's generator.
inline ImageStack noisy_stack(const std::vector<Transform>& poses, const std::function<bool(Vec3)>& inside) {
  constexpr int pixels = 200;
  auto sweep = std::make_shared<Sweep>(
      Sweep{.format = {pixels, pixels},
            .calibration = Calibration{translation({-60, -60, 0}) * scaling({0.6, 0.6, 1})}});
  for (const Transform& pose : poses) sweep->frames.push_back({.reference_from_probe = pose});
  return {sweep, [sweep, inside](std::size_t frame) {
            Random random(frame);
            const Transform placing = *sweep->reference_from_image(frame);
            Image image{sweep->format};
            for (int y = 0; y < pixels; ++y) {
              for (int x = 0; x < pixels; ++x) {
                const double grey = inside(placing(Vec2{real(x), real(y)})) ? 25 : 140;
                image.bytes.push_back(static_cast<std::uint8_t>(grey * random.uniform(0.6, 1.4)));
              }
            }
            return image;
          }};
}

inline std::vector<Transform> poses_along_z(double from_mm, double to_mm, double step_mm,
                                            const Transform& then = {}) {
  std::vector<Transform> poses;
  for (int i = 0; i <= (to_mm - from_mm) / step_mm; ++i)
    poses.push_back(then * translation({0, 0, from_mm + i * step_mm}));
  return poses;
}

inline std::vector<ImageStack> stacks_of(const std::vector<SimulatedSweep>& sweeps) {
  std::vector<ImageStack> stacks;
  stacks.reserve(sweeps.size());
  for (const SimulatedSweep& sweep : sweeps) {
    stacks.push_back({std::make_shared<const Sweep>(sweep.sweep),
                      [sweep](std::size_t frame) { return sweep.render(frame); }});
  }
  return stacks;
}

inline StackOutline clicked_outline(const Outliner& outliner, const std::vector<ImageStack>& stacks,
                                    std::size_t stack, std::size_t frame, Vec2 seed) {
  const FoundWall wall =
      outliner.find(stacks[stack].image(frame), stacks[stack].sweep->region, {seed}, WallSide::inner);
  return {stack, frame, wall.curve_px, wall.assessment};
}

/// With the clicked outline among those found.
inline Propagated from_one_click(const Outliner& outliner, const std::vector<ImageStack>& stacks,
                                 std::size_t stack, std::size_t frame, Vec2 seed) {
  const StackOutline start = clicked_outline(outliner, stacks, stack, frame, seed);
  Propagated result = propagate(outliner, stacks, start, {}, WallSide::inner);
  result.found.push_back(result.start.value_or(start));
  return result;
}

inline VolumeResult volume_of_the_sure(const std::vector<ImageStack>& stacks, const Propagated& propagated) {
  std::vector<Outline> outlines;
  for (const StackOutline& found : propagated.found) {
    if (!found.assessment.sure) continue;
    Outline& outline =
        outlines.emplace_back(Outline{.sweep = static_cast<int>(found.stack), .assisted = true});
    std::ranges::transform(found.curve_px, std::back_inserter(outline.points_mm),
                           *stacks[found.stack].sweep->reference_from_image(found.frame));
    outline.edge_error_mm = found.assessment.edge_error * std::sqrt(enclosed_area_mm2(outline) / pi);
  }
  return measure_volume(outlines, {.pose_error_mm = stacks[0].sweep->calibration->rms_mm});
}

}  // namespace cavum
