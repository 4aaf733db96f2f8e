#include "exam/scan_list.h"

#include <QHeaderView>

#include "dialog.h"
#include "exam/antrum_dialog.h"
#include "exam/details_dialog.h"
#include "exchange/export_menu.h"
#include "exchange/pacs_dialogs.h"
#include "file_dialogs.h"
#include "text.h"

namespace cavum {

ScanList::ScanList(Workbench& workbench)
    : workbench_(workbench),
      document_(*workbench.document()),
      subject_(make_label({}, "heading", "exam_subject")),
      date_(make_label({}, "faint")),
      list_(make_table("scans", {tr("Scan"), tr("ml")})) {
  QAction* details =
      add_action(this, {"details", tr("Subject and protocol\u2026"), Qt::CTRL | Qt::Key_D, "person"}, [this] {
        const auto changed = ask_details(this, tr("Subject and protocol"), document_.exam().details);
        if (changed) document_.edit(tr("Change details"), [&](Exam& exam) { exam.details = *changed; });
      });
  add_separator(this);
  QAction* add = add_action(this, {"add_scan", tr("Add a scan"), Qt::CTRL | Qt::Key_T, "add"}, [this] {
    Id added = 0;
    if (document_.edit(tr("Add scan"),
                       [&](Exam& exam) { added = add_scan(exam, next_protocol_minute(exam)); }))
      document_.show_scan(added);
  });
  import_ =
      add_action(this, {"import", tr("Import into this scan\u2026"), Qt::CTRL | Qt::Key_I, "import"}, [this] {
        const std::vector<Path> paths =
            ask_files(this, tr("Sweeps with their configuration, voxel volumes, outlines or a table"),
                      Wanted::scan_data);
        if (!paths.empty()) workbench_.import_files(paths);
      });
  antrum_ = add_action(this, {"antrum", tr("Estimate from antral area\u2026")},
                       [this] { ask_antral_estimate(this, document_); });
  QAction* time = add_action(this, {"scan_time", tr("Set this scan's time\u2026"), Qt::Key_F2, "time"},
                             [this] { ask_time(); });
  QAction* remove = add_action(this, {"remove_scan", tr("Remove this scan"), {}, "remove"}, [this] {
    if (document_.edit(tr("Remove scan"), [&](Exam& exam) { remove_scan(exam, *document_.cursor().scan); })) {
      workbench_.notice(tr("The scan is removed. Undo brings it back, until the exam is closed."));
    }
  });
  remove_sweep_ = add_action(this, {"remove_sweep", tr("Remove this sweep")}, [this] {
    document_.edit(tr("Remove sweep"),
                   [&](Exam& exam) { remove_sweep(exam, document_.cursor().frame->sweep); });
  });
  needing_scan_ = {time, remove};
  add_separator(this);
  addAction(make_export_menu(this, workbench)->menuAction());
  send_ = add_action(this, {"send", tr("Send to the PACS\u2026"), Qt::CTRL | Qt::SHIFT | Qt::Key_S, "pacs"},
                     [this] { send_to_pacs(this, workbench_); });

  QToolBar* bar = make_tool_bar("scan_tools");
  bar->addActions({details, add, import_, time, remove});
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  list_->header()->resizeSection(1, 54);
  list_->headerItem()->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
  setLayout(column({boxed(column({subject_, date_}, 10, 2)), list_, bar}, 0, 0));
  setFixedWidth(196);

  connect(list_, &QTreeWidget::currentItemChanged, this, [this](QTreeWidgetItem* item) {
    if (item != nullptr) document_.show_scan(item->data(0, Qt::UserRole).toLongLong());
  });
  connect(list_, &QTreeWidget::itemDoubleClicked, time, &QAction::trigger);
  connect(&document_, &Document::volumes_changed, this, &ScanList::refresh);
  connect(&document_, &Document::cursor_changed, this, &ScanList::refresh);
  refresh();
}

void ScanList::ask_time() {
  const Id scan = *document_.cursor().scan;
  const auto minute = document_.exam().scans.at(scan).minute;
  const auto text =
      ask_text(this, tr("Time of the scan"), tr("Minutes after the meal began, or the clock time as HH:MM"),
               tr("Set"), minute ? QString::number(*minute) : QString());
  if (text)
    document_.edit(tr("Set scan time"),
                   [&](Exam& exam) { exam.scans.at(scan).minute = parse_scan_time(exam.details, *text); });
}

void ScanList::refresh() {
  const Exam& exam = document_.exam();
  const Cursor& cursor = document_.cursor();
  const QString subject = qs(exam.details.subject.empty() ? document_.name() : exam.details.subject);
  subject_->setText(subject_->fontMetrics().elidedText(subject, Qt::ElideRight,
                                                       subject.contains(' ') ? 3 * width() : width() - 36));
  set_text(date_,
           (qs(exam.details.date) + (exam.simulated() ? tr("\nSimulated data") : QString())).trimmed());

  const QSignalBlocker quiet(list_);
  const std::vector<Id> scans = exam.scans_in_order();
  set_row_count(list_, scans.size());
  for (int i = 0; i < std::ssize(scans); ++i) {
    const auto& summary = document_.volume(scans[i]).summary;
    const Verdict verdict = summary ? verdict_of(summary->findings) : Verdict::good;
    QTreeWidgetItem* item = list_->topLevelItem(i);
    item->setData(0, Qt::UserRole, static_cast<qlonglong>(scans[i]));
    item->setText(0, qs(scan_title(exam, scans[i])));
    item->setText(1, !document_.up_to_date(scans[i])           ? QString(QChar(0x2026))
                     : summary && verdict != Verdict::unusable ? figure(summary->volume_ml)
                                                               : QString(QChar(0x2013)));
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    item->setIcon(0, verdict != Verdict::good ? icon("warning") : QIcon());
    item->setToolTip(0, summary ? title_of(verdict) : QString());
    QFont font = list_->font();
    font.setStrikeOut(!exam.scans.at(scans[i]).excluded.empty());
    item->setFont(1, font);
    if (scans[i] == cursor.scan) list_->setCurrentItem(item);
  }
  for (QAction* action : needing_scan_) action->setEnabled(cursor.scan.has_value());
  remove_sweep_->setEnabled(cursor.frame.has_value());
}

}  // namespace cavum
