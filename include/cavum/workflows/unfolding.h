#pragma once

#include "cavum/storage/exam_file.h"
#include "cavum/unfolding/unfold.h"

// Unfoldings from files, and those that are set up in an exam.
namespace cavum {

/// For a scan that has no setup yet: from its newest label map, or else its outlines.
UnfoldSetup first_setup(const Exam& exam, Id scan);

/// A ruler is straight on the flat wall, so on another sheet it would take another way: a change drops them.
void set_unfolding(const Exam& exam, StoredVoxels& stored, const UnfoldSetup& setup);

/// A line of the flat wall, by its ends in the body. Empty if it leaves the sheet.
std::optional<Ruler> wall_ruler(const Unfolding& unfolding, Vec2 from_mm, Vec2 to_mm);

struct UnfoldedStomach {
  StoredVoxels stored;
  std::shared_ptr<const Unfolding> unfolding;
};

/// A label map, outlines such as an RTSTRUCT's, or a closed mesh.
struct MaskFile {
  std::filesystem::path path;
  std::string structure;  ///< A label's number or a structure's name.
};

/// The stomach is in `mask` if that has a path, and otherwise where the setup says. `file` is null for a
/// volume from outside any exam. Its findings include the volume's. Precondition: `stored` has a setup.
UnfoldedStomach unfold_stomach(const ExamFile* file, const Exam& exam, const StoredVoxels& stored,
                               const VoxelVolume& volume, const MaskFile& mask = {},
                               const Progress& progress = {});

/// Scan after scan. One that cannot be unfolded becomes a warning.
std::vector<UnfoldedStomach> unfold_stomachs(const ExamFile& file, const Exam& exam, Findings& findings,
                                             const Progress& progress = {});

}  // namespace cavum
