#include "emptying/points_table.h"

#include <QHeaderView>

#include "dialog.h"
#include "text.h"

namespace cavum {

PointsTable::PointsTable()
    : table_(make_table("points", {tr("Minute"), tr("Volume (ml)"), tr("95 % interval"), tr("Proximal"),
                                   tr("Distal"), tr("Method"), tr("In the fit")})) {
  setLayout(column({table_}));
  table_->header()->setDefaultSectionSize(104);
  table_->header()->resizeSection(0, 66);
  connect(table_, &QTreeWidget::currentItemChanged, this, [this] {
    if (const auto point = selected()) emit picked(*point);
  });
}

void PointsTable::show_points(const EmptyingRecord& record, const EmptyingFit& fit) {
  const QSignalBlocker quiet(table_);
  set_row_count(table_, record.points.size());
  for (int i = 0; i < std::ssize(record.points); ++i) {
    const auto& [minute, volume, excluded] = record.points[i];
    const QStringList roles{tr("Yes"),
                            tr("No: fasting"),
                            tr("Excluded: %1").arg(qs(excluded)),
                            tr("No: outside the line's times"),
                            tr("No: an outlier"),
                            tr("No: unusable")};
    const bool withheld = verdict_of(volume.findings) == Verdict::unusable;
    const Compartments* parts = volume.compartments && !withheld ? &*volume.compartments : nullptr;
    const auto method = from_name<VolumeMethod>(volume.method);
    set_cells(table_->topLevelItem(i),
              {QString::number(minute, 'g', 5), marked(figure(volume.volume_ml), volume.findings),
               volume.interval_ml && !withheld ? range_text(*volume.interval_ml) : QString(),
               parts != nullptr ? figure(parts->proximal_ml) : QString(),
               parts != nullptr ? figure(parts->distal_ml) : QString(),
               method ? title_of(*method) : qs(volume.method), roles.at(static_cast<int>(fit.roles[i]))});
  }
}

void PointsTable::select(std::optional<std::size_t> point) {
  const QSignalBlocker quiet(table_);
  table_->setCurrentItem(point ? table_->topLevelItem(static_cast<int>(*point)) : nullptr);
}

std::optional<std::size_t> PointsTable::selected() const {
  const int index = table_->indexOfTopLevelItem(table_->currentItem());
  return index < 0 ? std::nullopt : std::optional<std::size_t>(index);
}

std::optional<std::string> toggled_exclusion(QWidget* parent, const std::string& reason) {
  if (!reason.empty()) return std::string();
  QString question = PointsTable::tr("Why is it left out? The reason goes on the report.");
  while (auto given =
             ask_text(parent, PointsTable::tr("Exclude the point"), question, PointsTable::tr("Exclude"))) {
    if (!given->empty()) return given;
    question = PointsTable::tr("A point is excluded only with a reason. Why is it left out?");
  }
  return std::nullopt;
}

QString exclusion_title(const std::string& reason) {
  return reason.empty() ? PointsTable::tr("Exclude this point\u2026")
                        : PointsTable::tr("Put this point back");
}

}  // namespace cavum
