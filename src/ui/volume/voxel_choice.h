#pragma once

#include "cavum/ui/workbench.h"
#include "views/volume_scene.h"
#include "widgets.h"

namespace cavum {

/// Lists the current scan's voxel volumes, and loads the chosen one into a scene while its workspace is
/// shown.
class VoxelChoice : public QComboBox {
  Q_OBJECT

 public:
  /// Only volumes that are `wanted` are listed.
  VoxelChoice(Workbench& workbench, VolumeScene& scene, std::function<bool(const StoredVoxels&)> wanted);

  std::optional<Id> chosen() const { return chosen_; }
  /// Null if there is none.
  const StoredVoxels* stored() const;
  /// Off, it lets go of the voxels.
  void set_active(bool active);

 signals:
  /// The choice, its row in the exam or the scene's volume.
  void changed();

 private:
  void refresh();

  Document& document_;
  VolumeScene& scene_;
  std::function<bool(const StoredVoxels&)> wanted_;
  std::optional<Id> chosen_, newest_, loaded_pictures_;
  bool active_ = false;
  Job loading_;
};

}  // namespace cavum
