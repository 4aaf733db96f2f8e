#pragma once

#include "cavum/acquisition/live_feed.h"
#include "cavum/document/job.h"
#include "cavum/reconstruction/growing_volume.h"

namespace cavum {

/// What a sweep has covered so far, pasted off the GUI thread. It is for looking at, and is not stored.
class LiveVolume : public QObject {
  Q_OBJECT

 public:
  /// A frame without a pose or a calibration adds nothing.
  void add(const LiveFrame& frame);
  void clear();

 signals:
  /// About twice a second, so that recording keeps most of the processor. Null after clear().
  void changed(const std::shared_ptr<const cavum::VoxelVolume>& volume);

 private:
  std::shared_ptr<GrowingVolume> volume_;
  std::vector<LiveFrame> waiting_;
  double started_s_ = 0;
  Job job_;
};

}  // namespace cavum
