#pragma once

#include "cavum/document/measuring.h"
#include "cavum/outlining/carry.h"

// Help with outlining that needs the whole exam.
namespace cavum {

/// Carries an outline of the exam through its sweep; add_carried() takes the result.
Carried carry(const ExamFile& file, const Exam& exam, Id outline, const Progress& progress = {});

/// One sentence on what carry() did.
std::string describe(const Carried& carried);

/// The scan's frame without an outline whose outline would firm up `result` most, if any would.
std::optional<FrameId> most_helpful_frame(const Exam& exam, Id scan, const VolumeResult& result);

/// Where the scan's other outlines pass through a frame, in its pixels.
std::vector<Vec2> crossings_on(const Exam& exam, FrameId frame);

/// The frame's plane, facing the end of the organ that is marked proximal or, failing that, is wider.
std::optional<Plane> dividing_plane_at(const Exam& exam, FrameId frame);

}  // namespace cavum
