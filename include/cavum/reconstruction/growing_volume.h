#pragma once

#include <memory>

#include "cavum/core/sweep.h"
#include "cavum/core/voxels.h"

namespace cavum {

/// A coarse volume that takes frames as they come, to show what has been scanned. Its grid grows with them.
class GrowingVolume {
 public:
  GrowingVolume();
  ~GrowingVolume();

  /// A frame more than a metre from the first is taken for a tracking fault, and left out.
  void add(const Image& picture, const EchoRegion& region, const Transform& space_from_image);

  /// With small gaps filled. It has no voxels before the first frame.
  VoxelVolume snapshot() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace cavum
