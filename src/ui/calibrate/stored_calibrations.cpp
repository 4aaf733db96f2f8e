#include "calibrate/stored_calibrations.h"

#include <QDialogButtonBox>
#include <QHeaderView>

#include "dialog.h"
#include "file_dialogs.h"

namespace cavum {

StoredCalibrations::StoredCalibrations(Workbench& workbench)
    : workbench_(workbench),
      list_(make_table("calibrations", {tr("Probe"), tr("cm")})),
      none_(make_label(tr("None yet."), "faint")) {
  QAction* import =
      add_action(this, {"import_calibration", tr("Import from PLUS XML\u2026"), {}, "import"}, [this] {
        const auto path = ask_file(this, tr("A PLUS configuration"), Wanted::config);
        if (path)
          add([&](const std::string& probe, double depth_cm) {
            return import_calibration(*path, probe, depth_cm);
          });
      });
  export_ = add_action(this, {"export_stored", tr("Export the stored one\u2026"), {}, "export"}, [this] {
    const Path source = selected();
    const auto path = ask_output(this, tr("Export as PLUS XML"), plain_name(source), {"xml"});
    if (path)
      workbench_.write(*path, [source, path](const Progress&) { write_bytes(*path, read_bytes(source)); });
  });
  use_ = add_action(this, {"use_calibration", tr("Use it for the open sweep"), {}, "accept"},
                    [this] { workbench_.calibrate(selected()); });
  QToolBar* bar = make_tool_bar("calibration_tools");
  bar->addActions({import, export_, use_});
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  list_->header()->resizeSection(1, 50);
  setLayout(column(
      {boxed(column({make_label(tr("Stored calibrations"), "heading"), none_}, 10, 2)), list_, bar}, 0, 0));
  connect(list_, &QTreeWidget::currentItemChanged, this, &StoredCalibrations::enable_actions);
}

const Path& StoredCalibrations::selected() const {
  return all_.at(list_->indexOfTopLevelItem(list_->currentItem())).path;
}

void StoredCalibrations::add(const std::function<Path(const std::string&, double)>& store) {
  Dialog dialog(this, "store_dialog", tr("Store the calibration"), tr("Store"));
  QLineEdit* probe = make_field("probe", all_.empty() ? "" : all_[0].setting.probe);
  QDoubleSpinBox* depth = make_number("depth", {0, 100}, 1, tr("cm"));
  depth->setSpecialValueText(" ");
  depth->setKeyboardTracking(true);

  QFormLayout* form = make_form();
  form->addRow(tr("Probe"), probe);
  form->addRow(tr("Depth setting"), depth);
  dialog.set_content(
      boxed(column({make_label(tr("It holds for this probe, sensor mount, depth and zoom only."), "faint"),
                    boxed(form)})));
  dialog.setMinimumWidth(440);
  const auto check = [&] { dialog.allow(!probe->text().trimmed().isEmpty() && depth->value() > 0); };
  connect(probe, &QLineEdit::textChanged, &dialog, check);
  connect(depth, &QDoubleSpinBox::valueChanged, &dialog, check);
  probe->setFocus();
  check();
  if (dialog.exec() != QDialog::Accepted) return;
  workbench_.attempt([&] {
    workbench_.notice(
        tr("Stored in %1").arg(qs(store(probe->text().trimmed().toStdString(), depth->value()))));
  });
  refresh();
}

void StoredCalibrations::showEvent(QShowEvent* /*event*/) { refresh(); }

void StoredCalibrations::refresh() {
  all_ = stored_calibrations();
  set_row_count(list_, all_.size());
  for (int i = 0; i < std::ssize(all_); ++i)
    set_cells(list_->topLevelItem(i), {qs(all_[i].setting.probe), QString::number(all_[i].setting.depth_cm)});
  none_->setVisible(all_.empty());
  enable_actions();
}

void StoredCalibrations::enable_actions() {
  export_->setEnabled(list_->currentItem() != nullptr);
  use_->setEnabled(list_->currentItem() != nullptr);
}

std::optional<Path> ask_calibration(QWidget* parent) {
  const std::vector<StoredCalibration> all = stored_calibrations();
  QStringList titles;
  for (const StoredCalibration& stored : all)
    titles << StoredCalibrations::tr("%1 at %2 cm")
                  .arg(qs(stored.setting.probe), QString::number(stored.setting.depth_cm));
  titles << StoredCalibrations::tr("A PLUS configuration\u2026");
  const auto chosen = all.empty() ? 0
                                  : ask_choice(parent, StoredCalibrations::tr("Calibration"),
                                               StoredCalibrations::tr("Which probe and depth?"), titles);
  if (!chosen) return std::nullopt;
  if (*chosen < std::ssize(all)) return all.at(*chosen).path;
  return ask_file(parent, StoredCalibrations::tr("The probe's PLUS configuration"), Wanted::config);
}

}  // namespace cavum
