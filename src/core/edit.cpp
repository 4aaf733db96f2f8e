#include "cavum/core/edit.h"

#include <utility>

namespace cavum {
namespace {

template <class Row>
Changes<Row> apply_changes(std::map<Id, Row>& table, const Changes<Row>& changes) {
  Changes<Row> undo;
  for (const auto& [id, row] : changes) {
    auto old = table.extract(id);
    undo[id] = old ? std::optional(std::move(old.mapped())) : std::nullopt;
    if (row) table.emplace(id, *row);
  }
  return undo;
}

template <class Row>
Changes<Row> changes_between(const std::map<Id, Row>& before, const std::map<Id, Row>& after) {
  Changes<Row> changes;
  for (const auto& [id, row] : before) {
    if (!after.contains(id)) changes[id] = std::nullopt;
  }
  for (const auto& [id, row] : after) {
    if (const auto old = before.find(id); old == before.end() || old->second != row) changes[id] = row;
  }
  return changes;
}

}  // namespace

Edit apply_edit(Exam& exam, const Edit& edit) {
  return {edit.name,
          edit.details ? std::optional(std::exchange(exam.details, *edit.details)) : std::nullopt,
          apply_changes(exam.scans, edit.scans),
          apply_changes(exam.sweeps, edit.sweeps),
          apply_changes(exam.outlines, edit.outlines),
          apply_changes(exam.calipers, edit.calipers),
          apply_changes(exam.voxels, edit.voxels)};
}

Edit difference(const Exam& before, const Exam& after, std::string name) {
  return {std::move(name),
          before.details == after.details ? std::nullopt : std::optional(after.details),
          changes_between(before.scans, after.scans),
          changes_between(before.sweeps, after.sweeps),
          changes_between(before.outlines, after.outlines),
          changes_between(before.calipers, after.calipers),
          changes_between(before.voxels, after.voxels)};
}

}  // namespace cavum
