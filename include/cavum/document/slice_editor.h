#pragma once

#include "cavum/document/document.h"

namespace cavum {

/// The inner wall round a dark lumen, in the plane whose origin is the point in it. `sure` is as for a
/// B-scan. Throws InputError if there is none.
std::pair<std::vector<Vec3>, bool> wall_on_slice(const VoxelVolume& volume, int frame, const Plane& plane);

/// Adds an outline that was made on a slice. It replaces one that it overlaps in the same plane.
Id add_slice_outline(Exam& exam, Id scan, const std::vector<Vec3>& points_mm, Origin origin);

enum class SliceTool { point, draw, one_click, ruler };

/// The tools that work on a slice of a voxel volume, as a state machine that is fed positions in space.
class SliceEditor : public QObject {
  Q_OBJECT

 public:
  explicit SliceEditor(Document& document) : document_(document) {}

  /// Closes any open line first. Null turns the tools off.
  void work_on(Id voxels, std::shared_ptr<const VoxelVolume> volume);
  SliceTool tool() const { return tool_; }
  void set_tool(SliceTool tool);

  /// `slice` passes through the pointer, which is its origin. `reach_mm` is how near it must come to grab.
  void press(const Plane& slice, int frame, double reach_mm);
  void move(const Plane& slice, double reach_mm);  ///< With the button up or down.
  void release();

  /// Closes the open line, or accepts the proposal.
  void accept();
  void cancel();
  /// Removes the open line's last point, or else the ruler or slice outline under the pointer.
  void remove();

  struct Draft {
    std::vector<Vec3> line;
    Origin origin = Origin::clicked;  ///< A proposal is one_click.
    std::optional<Ruler> ruler;
  };
  const Draft& draft() const { return draft_; }

 signals:
  void changed();
  void noticed(const QString& message);

 private:
  Document& document_;
  Id voxels_ = 0;
  std::shared_ptr<const VoxelVolume> volume_;
  SliceTool tool_ = SliceTool::point;
  Draft draft_;
  Plane draft_plane_, pointer_;
  double reach_mm_ = 0;
  std::optional<Vec3> pressed_at_;
  bool moved_ = false;
};

}  // namespace cavum
