#include "outline/finder_settings.h"

#include <QSettings>

#include "file_dialogs.h"

namespace cavum {
namespace {

constexpr const char *finder_key = "outlining/finder", *model_key = "outlining/model",
                     *at_once_key = "outlining/propagate";
enum FinderEntry { learned_entry, radial_entry, own_model_entry };

OutlinerMethod remembered_method() {
  return from_name<OutlinerMethod>(QSettings().value(finder_key).toString().toStdString())
      .value_or(OutlinerMethod::learned);
}

}  // namespace

FinderSettings::FinderSettings(Workbench& workbench)
    : workbench_(workbench),
      document_(*workbench.document()),
      finder_(make_combo("finder", {tr("Learned"), tr("Radial"), {}}, [this](int index) { choose(index); })),
      side_(make_combo("wall_side", {tr("Inner"), tr("Outer")},
                       [this](int index) {
                         document_.set_wall_finding(
                             {document_.wall_finding().outliner, static_cast<WallSide>(index)});
                       })),
      at_once_(new QCheckBox(tr("Propagate after one click"))) {
  at_once_->setObjectName("propagate_at_once");
  at_once_->setFocusPolicy(Qt::TabFocus);
  at_once_->setToolTip(tr("On a tracked sweep. Otherwise, and on slices, T propagates an outline."));
  side_->setToolTip(tr("A lumen's volume needs the inner wall. The antral area needs the outer."));
  connect(at_once_, &QCheckBox::clicked, this, [this](bool on) {
    QSettings().setValue(at_once_key, on);
    document_.set_wall_finding(document_.wall_finding());  // for the other workspace's copy of these controls
  });
  QFormLayout* form = make_form();
  form->addRow(tr("Finder"), finder_);
  form->addRow(tr("Wall"), side_);
  form->addRow(at_once_);
  setLayout(column({folded("finder_settings", tr("Wall finder"), boxed(form))}));
  connect(&document_, &Document::wall_finding_changed, this, &FinderSettings::refresh);
  const Path model = path_of(QSettings().value(model_key).toString());
  if (remembered_method() != OutlinerMethod::learned || !model.empty()) use(remembered_method(), model);
  refresh();
}

bool FinderSettings::propagates_at_once() { return QSettings().value(at_once_key, true).toBool(); }

void FinderSettings::choose(int index) {
  if (index != own_model_entry) {
    use(index == radial_entry ? OutlinerMethod::radial : OutlinerMethod::learned, {});
  } else if (const auto model = ask_file(this, tr("Choose a wall model"), Wanted::model)) {
    use(OutlinerMethod::learned, *model);
  }
  refresh();
}

void FinderSettings::use(OutlinerMethod method, const Path& model) {
  WallFinding finding = document_.wall_finding();
  if (!workbench_.attempt([&] { finding.outliner = outliner_for(method, model); })) {
    // A remembered model that has gone leaves the built-in one in use.
    if (QSettings().value(model_key).toString() == qs(model)) use(OutlinerMethod::learned, {});
    return;
  }
  QSettings().setValue(finder_key, qs(name_of(method)));
  QSettings().setValue(model_key, qs(model));
  document_.set_wall_finding(finding);
}

void FinderSettings::refresh() {
  const Path model = path_of(QSettings().value(model_key).toString());
  finder_->setItemText(own_model_entry, model.empty() ? tr("Your own model\u2026") : qs(model.filename()));
  finder_->setCurrentIndex(remembered_method() == OutlinerMethod::radial ? radial_entry
                           : model.empty()                               ? learned_entry
                                                                         : own_model_entry);
  side_->setCurrentIndex(static_cast<int>(document_.wall_finding().side));
  at_once_->setChecked(propagates_at_once());
}

}  // namespace cavum
