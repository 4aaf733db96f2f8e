#pragma once

#include "cavum/document/document.h"
#include "cavum/workflows/unfolding.h"

namespace cavum {

/// Changes how a volume is unfolded, and unfolds it again after each change.
class UnfoldEditor : public QObject {
  Q_OBJECT

 public:
  explicit UnfoldEditor(Document& document);

  /// Null lets go of the result.
  void work_on(Id voxels, std::shared_ptr<const VoxelVolume> volume);
  /// Null while there is no volume.
  const StoredVoxels* stored() const;
  std::optional<UnfoldSetup> setup() const {
    return stored() != nullptr ? stored()->unfolding : std::nullopt;
  }

  /// It begins from first_setup() if there is none yet.
  void change(const QString& name, const std::function<void(UnfoldSetup&)>& change);
  void set_seed(Vec3 point_mm);
  /// Along a line that was drawn on a slice.
  void add_trim(const Plane& slice, Vec3 from_mm, Vec3 to_mm);
  /// These take places of the flat picture.
  void add_ruler(Vec2 from_mm, Vec2 to_mm);
  void remove_ruler(Vec2 near_mm, double reach_mm);

  /// Null if there is none. It may be of an earlier setup while job() is busy.
  const std::shared_ptr<const Unfolding>& unfolding() const { return unfolding_; }
  const QString& problem() const { return problem_; }
  Job& job() { return job_; }

 signals:
  void changed();
  void noticed(const QString& message);

 private:
  void unfold_again();

  Document& document_;
  Id voxels_ = 0;
  std::shared_ptr<const VoxelVolume> volume_;
  std::optional<UnfoldSetup> made_for_;
  std::map<Id, StoredOutline> outlines_;  ///< As they were then, if the setup uses them.
  std::shared_ptr<const Unfolding> unfolding_;
  QString problem_;
  Job job_;
};

}  // namespace cavum
