#pragma once

#include "cavum/core/exam.h"

namespace cavum {

/// Rows to write; an empty one is removed.
template <class Row>
using Changes = std::map<Id, std::optional<Row>>;

/// One step for the user: one entry of the undo history and one transaction on disk.
struct Edit {
  std::string name;  ///< Such as "Draw outline".
  std::optional<ExamDetails> details;
  Changes<Scan> scans;
  Changes<StoredSweep> sweeps;
  Changes<StoredOutline> outlines;
  Changes<Caliper> calipers;
  Changes<StoredVoxels> voxels;

  bool empty() const {
    return !details && scans.empty() && sweeps.empty() && outlines.empty() && calipers.empty() &&
           voxels.empty();
  }
};

/// Makes the edit, and returns the one that undoes it.
Edit apply_edit(Exam& exam, const Edit& edit);

/// The edit that turns `before` into `after`.
Edit difference(const Exam& before, const Exam& after, std::string name);

}  // namespace cavum
