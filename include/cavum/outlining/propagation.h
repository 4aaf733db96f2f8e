#pragma once

#include "cavum/core/progress.h"
#include "cavum/outlining/outliner.h"

// From one outline to the whole organ. docs/methods.md gives the rules.
namespace cavum {

/// Frames with their images: a tracked sweep, or parallel slices of a voxel volume.
struct ImageStack {
  std::shared_ptr<const Sweep> sweep;
  std::function<Image(std::size_t)> image;
};

struct StackOutline {
  std::size_t stack = 0, frame = 0;
  Polygon curve_px;
  Assessment assessment;
};

struct Propagated {
  std::vector<StackOutline> found;  ///< In the order of the frames. Some may be unsure.
  /// The starting outline as its neighbours place it, if they do so with more confidence than it has.
  std::optional<StackOutline> start;
  /// Stack and frame, wherever the organ was lost while it was still wide.
  std::vector<std::pair<std::size_t, std::size_t>> lost_at;
  std::size_t dropped = 0;  ///< For disagreeing with their neighbours.
};

/// Outlines the organ that `start` lies on in every stack, to its ends and through its branches. Stacks share
/// one space. `known` outlines are passed through, and not found again. Throws InputError if the frame of
/// `start` has no pose or no calibration.
Propagated propagate(const Outliner& outliner, std::span<const ImageStack> stacks, const StackOutline& start,
                     std::span<const StackOutline> known, WallSide side, const Progress& progress = {});

/// Once an outline that was `before_px` has been corrected, finds again those of `neighbours` that lie near
/// it and share its mistake. Returns the index and the new wall of each.
std::vector<std::pair<std::size_t, FoundWall>> spread_correction(
    const Outliner& outliner, std::span<const ImageStack> stacks, const StackOutline& corrected,
    std::span<const Vec2> before_px, std::span<const StackOutline> neighbours, WallSide side,
    const Progress& progress = {});

}  // namespace cavum
