#pragma once

#include "cavum/reconstruction/reslice.h"
#include "cavum/workflows/wall_finding.h"

namespace cavum {

/// The images that an outline and its neighbours lie on, in the form that `outlining` takes.
class OutlineImages {
 public:
  virtual ~OutlineImages() = default;

  /// Empty if the outline lies on none of them.
  virtual std::optional<StackOutline> placed(const StoredOutline& outline) const = 0;
  /// Gives `outline` that place, shape and assessment.
  virtual void store(StoredOutline& outline, const StackOutline& found) const = 0;

  std::vector<ImageStack> stacks;
  std::shared_ptr<const Outliner> outliner;
};

/// The sweeps of one scan whose poses lead to the same space as those of `sweep`.
class FrameImages : public OutlineImages {
 public:
  FrameImages(const ExamFile& file, const Exam& exam, Id sweep, const WallFinding& finding);

  std::optional<StackOutline> placed(const StoredOutline& outline) const override;
  void store(StoredOutline& outline, const StackOutline& found) const override;

  std::vector<Id> sweeps;
};

/// Slices of a voxel volume, one voxel apart, of which one is `plane`. Their pixels depend on nothing but the
/// volume and the plane's normal, so clicks can be stored in them.
class SliceImages : public OutlineImages {
 public:
  SliceImages(const SliceSource& slices, const Plane& plane, const WallFinding& finding);

  std::optional<StackOutline> placed(const StoredOutline& outline) const override;
  void store(StoredOutline& outline, const StackOutline& found) const override;

  std::size_t own_frame() const { return own_frame_; }
  Vec2 pixel_of(Vec3 point) const { return sheet_.pixel(point); }

 private:
  Sheet sheet_;
  double step_mm_ = 1;
  std::size_t own_frame_ = 0;
};

Plane plane_of(const Outline& outline);

/// Of all that `plane` could be, the one whose axes lie as in the nearest of the standard views.
Plane upright(const Plane& plane, const std::optional<Transform>& probe_axes);

/// Values through a grey scale, as bytes. What was not scanned is black.
Image as_bytes(GreyImage values, const GreyScale& scale);

}  // namespace cavum
