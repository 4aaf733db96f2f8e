#pragma once

#include "cavum/outlining/propagation.h"
#include "cavum/storage/exam_file.h"

// Runs a wall finder on the frames and the voxel slices of an exam. Nothing here changes the exam.
namespace cavum {

struct WallFinding {
  std::shared_ptr<const Outliner> outliner = learned_outliner();
  WallSide side = WallSide::inner;
};

/// With a `model`, a lab's own network. Throws InputError, naming the file, if that cannot be run.
std::shared_ptr<const Outliner> outliner_for(OutlinerMethod method, const std::filesystem::path& model = {});

/// The voxel volume that outlines on slices are found in.
struct SliceSource {
  std::shared_ptr<const VoxelVolume> volume;
  int frame = 0;
  std::optional<Transform> probe_axes;
};

/// Points in space, for a slice.
struct SliceClicks {
  std::vector<Vec3> on_wall, outside;
};

/// A proposal for the wall round the origin of `plane`. Throws InputError if there is none.
StoredOutline proposal_on_slice(const SliceSource& slices, const Plane& plane, const SliceClicks& clicks,
                                const WallFinding& finding);

/// The outline, found again with its clicks and `more`. It keeps its own side of the wall.
StoredOutline corrected_outline(const ExamFile& file, const Exam& exam, Id outline,
                                const WallFinding& finding, const Clicks& more);
StoredOutline corrected_outline(const SliceSource& slices, const Exam& exam, Id outline,
                                const WallFinding& finding, const SliceClicks& more);

/// Proposals for the rest of an organ, which add_propagation() takes.
struct Propagation {
  Id start = 0;
  std::vector<StoredOutline> found;
  std::optional<StoredOutline> better_start;
  std::map<Id, StoredOutline> outdated;  ///< Earlier proposals that `found` replaces.
  std::vector<FrameId> lost_at;          ///< Where the organ was lost while it was still wide.
  bool lost_on_slices = false;
  std::size_t dropped = 0;  ///< For disagreeing with their neighbours.
};

/// Through every sweep of the outline's scan, or through the slices that are parallel to its own.
Propagation propagate(const ExamFile& file, const Exam& exam, Id outline, const WallFinding& finding,
                      const SliceSource& slices = {}, const Progress& progress = {});

/// A few sentences on what propagate() did.
std::string describe(const Propagation& propagation);

/// Empty if the organ was followed to its ends.
Findings lost_findings(const Exam& exam, const Propagation& propagation);

/// The propagated outlines round a corrected one that shared its mistake, as they should be now. An accepted
/// one changes only if the corrected one is accepted too, and only for a wall that the finder is sure of.
std::map<Id, StoredOutline> improved_neighbours(const ExamFile& file, const Exam& exam, Id corrected,
                                                const StoredOutline& before, const WallFinding& finding,
                                                const SliceSource& slices = {},
                                                const Progress& progress = {});

}  // namespace cavum
