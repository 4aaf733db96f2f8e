#pragma once

#include "cavum/document/correction_spreader.h"

namespace cavum {

enum class SliceTool { point, draw, one_click, ruler, edit, push, on_wall, outside };

/// The tools that work on a slice of a voxel volume, as a state machine that is fed positions in space.
class SliceEditor : public QObject {
  Q_OBJECT

 public:
  explicit SliceEditor(Document& document);

  /// Closes any open line first. Null turns the tools off.
  void work_on(Id voxels, std::shared_ptr<const VoxelVolume> volume);
  SliceTool tool() const { return tool_; }
  void set_tool(SliceTool tool);

  /// `slice` passes through the pointer, which is its origin. `reach_mm` is how near it must come to grab.
  void press(const Plane& slice, int frame, double reach_mm);
  void move(const Plane& slice, double reach_mm);  ///< With the button up or down.
  void release();

  /// The slice that the keys work on, for when it moves under a still pointer.
  void look_at(const Plane& slice, int frame);
  SliceSource slices() const;
  /// The outline in that slice that is nearest to the pointer.
  std::optional<Id> outline_in_view() const;
  /// True while the neighbours of a corrected outline are being improved.
  bool busy() const { return spreader_.busy(); }

  /// Closes the open line. Without one, accepts this slice's proposals.
  void accept();
  /// Drops the gesture or the open line. Without one, rejects this slice's proposals.
  void cancel();
  /// Removes the open line's last point, or else the ruler or slice outline under the pointer.
  void remove();

  struct Draft {
    std::vector<Vec3> line;
    Origin origin = Origin::clicked;
    std::optional<Id> outline;  ///< If `line` is a new shape for this.
    std::optional<Ruler> ruler;
  };
  const Draft& draft() const { return draft_; }

 signals:
  void changed();
  void noticed(const QString& message);

 private:
  std::vector<Id> outlines_in(const Plane& slice) const;
  Polygon curve_of(Id outline) const;
  std::optional<Id> outline_near(Vec3 point, double reach_mm) const;
  void click();
  void grab();
  void drag(Vec2 from, Vec2 to);
  void end_stroke();
  void reshape(Id outline, const QString& name, std::span<const Vec2> curve);
  void settle_proposals(Ruling ruling);
  void reset();

  Document& document_;
  Id voxels_ = 0;
  std::shared_ptr<const VoxelVolume> volume_;
  SliceTool tool_ = SliceTool::point;
  Draft draft_;
  Plane draft_plane_, pointer_;
  double reach_mm_ = 0;
  std::optional<Vec3> pressed_at_;
  bool moved_ = false;
  int frame_ = 0;
  Polygon points_;  ///< In `draft_plane_`: the control points of the draft, or under the push tool its curve.
  std::size_t grabbed_ = 0;
  StoredOutline grabbed_from_;
  CorrectionSpreader spreader_;
};

}  // namespace cavum
