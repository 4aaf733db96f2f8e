// How a Document keeps each scan's volume in step with its outlines.

#include <algorithm>

#include "cavum/document/document.h"

namespace cavum {

bool Document::up_to_date(Id scan) const {
  return tracked_.at(scan).summarised == tracked_.at(scan).input.fingerprint;
}

std::vector<Id> Document::disagreeing_outlines(Id scan) const {
  std::vector<Id> ids;
  if (!volume(scan).result || !up_to_date(scan)) return ids;
  std::ranges::transform(volume(scan).result->disagreements, std::back_inserter(ids),
                         [&](const Disagreement& odd) { return measured_outlines(scan).at(odd.outline); });
  return ids;
}

ExamVolumes Document::current_volumes() const {
  ExamVolumes current;
  for (const auto& [scan, volume] : volumes_) current[scan] = up_to_date(scan) ? volume : ScanVolume{};
  return current;
}

void Document::track_volumes() {
  const auto removed = [&](const auto& row) { return !exam_.scans.contains(row.first); };
  std::erase_if(tracked_, removed);
  std::erase_if(volumes_, removed);
  for (const auto& [id, scan] : exam_.scans) {
    Tracked& tracked = tracked_[id];
    const bool is_new = volumes_.try_emplace(id).second;
    tracked.input = scan_input(exam_, id);
    if (tracked.input.outlines.size() < 3) {
      volumes_[id] = measure_scan(exam_, id, tracked.input);  // instant, since there is nothing to fit
      tracked.summarised = tracked.shaped = tracked.input.fingerprint;
    } else if (const auto stored =
                   is_new ? file_->stored_result(id, tracked.input.fingerprint) : std::nullopt) {
      volumes_[id] = {stored};
      tracked.summarised = tracked.input.fingerprint;
    }
  }
  measure_next();
  track_preview();
}

std::shared_ptr<const VolumeResult> Document::surface() const {
  return preview_.result || !cursor_.scan ? preview_.result : volume(*cursor_.scan).result;
}

void Document::track_preview() {
  const Id scan = cursor_.scan.value_or(0);
  const auto input = cursor_.scan ? input_with_proposals(exam_, scan) : std::nullopt;
  const auto before = std::exchange(previewed_, {scan, input ? input->fingerprint : ""});
  if (before == previewed_) return;
  if (!input || before.first != scan) preview_ = {};
  if (!input) return previewing_.cancel();
  Exam alone;
  alone.scans[scan] = {};
  previewing_.start(
      {},
      [alone, scan, input](const Progress& progress) { return measure_scan(alone, scan, *input, progress); },
      [this](ScanVolume volume) {
        preview_ = std::move(volume);
        emit volumes_changed();
      });
}

void Document::measure_next() {
  std::vector<Id> due = exam_.scans_in_order();
  std::erase_if(due, [&](Id id) { return tracked_.at(id).shaped == tracked_.at(id).input.fingerprint; });
  if (due.empty()) {
    being_measured_ = {};
    return measuring_.cancel();
  }
  const Id scan =
      std::ranges::min(due, {}, [&](Id id) { return std::pair(id != cursor_.scan, up_to_date(id)); });
  const ScanInput& input = tracked_.at(scan).input;
  if (measuring_.busy() && being_measured_ == std::pair(scan, input.fingerprint)) return;
  being_measured_ = {scan, input.fingerprint};
  Exam alone;
  alone.scans[scan] = exam_.scans.at(scan);
  measuring_.start(
      {},
      [alone, scan, input, file = file_, known = up_to_date(scan)](const Progress& progress) {
        ScanVolume volume = measure_scan(alone, scan, input, progress);
        try {
          if (volume.summary && !known && file->writable())
            file->store_result(scan, input.settings, input.fingerprint, *volume.summary);
        } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it can be measured again, and save()
                                       // tells of the disk
        }
        return volume;
      },
      [this, scan](ScanVolume volume) {
        Tracked& tracked = tracked_.at(scan);
        volumes_[scan] = std::move(volume);
        tracked.summarised = tracked.shaped = tracked.input.fingerprint;
        tracked.measured_ids = tracked.input.outline_ids;
        measure_next();
        emit volumes_changed();
      });
}

}  // namespace cavum
