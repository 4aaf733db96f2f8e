#include "cavum/document/unfold_editor.h"

namespace cavum {

UnfoldEditor::UnfoldEditor(Document& document) : document_(document) {
  connect(&document, &Document::exam_changed, this, &UnfoldEditor::unfold_again);
  connect(&job_, &Job::failed, this, [this](const QString& message) {
    unfolding_.reset();
    problem_ = message;
  });
  connect(&job_, &Job::stopped, this, &UnfoldEditor::changed, Qt::QueuedConnection);
}

const StoredVoxels* UnfoldEditor::stored() const {
  const auto found = document_.exam().voxels.find(voxels_);
  return volume_ && found != document_.exam().voxels.end() ? &found->second : nullptr;
}

void UnfoldEditor::work_on(Id voxels, std::shared_ptr<const VoxelVolume> volume) {
  if (voxels == voxels_ && volume == volume_) return;
  voxels_ = voxels;
  volume_ = std::move(volume);
  made_for_.reset();
  unfolding_.reset();
  unfold_again();
}

void UnfoldEditor::change(const QString& name, const std::function<void(UnfoldSetup&)>& change) {
  if (stored() == nullptr) return;
  document_.edit(name, [&](Exam& exam) {
    StoredVoxels& row = exam.voxels.at(voxels_);
    UnfoldSetup setup = row.unfolding.value_or(first_setup(exam, row.scan));
    change(setup);
    set_unfolding(exam, row, setup);
  });
}

void UnfoldEditor::set_seed(Vec3 point_mm) {
  change(tr("Click in the lumen"), [&](UnfoldSetup& setup) { setup.seed_mm = point_mm; });
}

void UnfoldEditor::add_trim(const Plane& slice, Vec3 from_mm, Vec3 to_mm) {
  if (!setup() || distance(from_mm, to_mm) < 5) return;
  change(tr("Trim the stomach"), [&](UnfoldSetup& setup) {
    setup.trims.push_back(plane_through(from_mm, normalized(cross(to_mm - from_mm, slice.normal))));
  });
}

void UnfoldEditor::add_ruler(Vec2 from_mm, Vec2 to_mm) {
  if (!unfolding_ || stored() == nullptr || distance(from_mm, to_mm) < 1) return;
  const auto ruler = wall_ruler(*unfolding_, from_mm, to_mm);
  if (!ruler) return emit noticed(tr("The line leaves the sheet. Draw it within, or move the cut."));
  document_.edit(tr("Measure on the wall"),
                 [&](Exam& exam) { exam.voxels.at(voxels_).wall_rulers.push_back(*ruler); });
}

void UnfoldEditor::remove_ruler(Vec2 near_mm, double reach_mm) {
  if (!unfolding_ || stored() == nullptr) return;
  const auto is_near = [&](const Ruler& ruler) {
    return nearest_on_boundary(
               std::array{flat_place(*unfolding_, ruler.from_mm), flat_place(*unfolding_, ruler.to_mm)},
               near_mm)
               .distance <= reach_mm;
  };
  document_.edit(tr("Remove a distance"),
                 [&](Exam& exam) { std::erase_if(exam.voxels.at(voxels_).wall_rulers, is_near); });
}

void UnfoldEditor::unfold_again() {
  const auto wanted = setup();
  const bool outlined = wanted && !wanted->seed_mm && !wanted->label_map;
  if (!wanted || wanted != made_for_ || (outlined && outlines_ != document_.exam().outlines)) {
    made_for_ = wanted;
    outlines_ = outlined ? document_.exam().outlines : std::map<Id, StoredOutline>();
    problem_.clear();
    job_.cancel();
    if (!wanted) unfolding_.reset();
    if (wanted) {
      job_.start(
          tr("Unfolding"),
          [file = document_.file(), exam = document_.exam(), row = *stored(),
           volume = volume_](const Progress& progress) {
            return unfold_stomach(file.get(), exam, row, *volume, {}, progress);
          },
          [this](const UnfoldedStomach& made) { unfolding_ = made.unfolding; });
    }
  }
  emit changed();
}

}  // namespace cavum
