#include "cavum/core/curve.h"
#include "cavum/workflows/commands.h"
#include "outline_images.h"

namespace cavum {

FrameImages::FrameImages(const ExamFile& file, const Exam& exam, Id sweep, const WallFinding& finding) {
  outliner = finding.outliner;
  for (const Id id : exam.sweeps_of(exam.sweeps.at(sweep).scan)) {
    const StoredSweep& stored = exam.sweeps.at(id);
    if (stored.sweep->reference != exam.sweep(sweep).reference) continue;
    sweeps.push_back(id);
    stacks.push_back(
        {stored.sweep, [&file, stored](std::size_t frame) { return file.picture(stored, frame); }});
  }
}

std::optional<StackOutline> FrameImages::placed(const StoredOutline& outline) const {
  const auto sweep = outline.frame ? std::ranges::find(sweeps, outline.frame->sweep) : sweeps.end();
  if (sweep == sweeps.end()) return std::nullopt;
  return {{static_cast<std::size_t>(sweep - sweeps.begin()), outline.frame->frame,
           smooth_curve(outline.points_px), outline.assessment.value_or(Assessment{})}};
}

void FrameImages::store(StoredOutline& outline, const StackOutline& found) const {
  outline.frame = {sweeps[found.stack], found.frame};
  outline.points_px = control_points_for(*stacks[found.stack].sweep, found.curve_px);
  outline.assessment = found.assessment;
}

}  // namespace cavum
