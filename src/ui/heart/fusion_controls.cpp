#include "heart/fusion_controls.h"

#include <QPointer>

namespace cavum {

FusionControls::FusionControls(Workbench& workbench, QWidget* page)
    : workbench_(workbench),
      fuse_(add_action(page, {"fuse", tr("Fuse the beats"), Qt::CTRL | Qt::Key_R, "heart"},
                       [this] { start(); })),
      method_(make_combo("fusion_method", {tr("Nearest"), tr("Binning"), "ISIS", tr("Adaptive")})),
      phases_(make_number("phases", {1, 256}, 0, {})),
      spacing_(make_number("fusion_spacing", {0, 20}, 2, tr("mm"))),
      tolerance_(make_number("tolerance", {0, 100}, 0, "%")),
      rotation_(make_number("rotation", {0, 50}, 4, tr("/s"))),
      certainty_(new QCheckBox(tr("Keep a certainty map"))) {
  const FusionSettings usual;
  method_->setCurrentIndex(static_cast<int>(usual.method));
  phases_->setValue(usual.phases);
  tolerance_->setValue(100 * usual.tolerance);
  tolerance_->setToolTip(tr("A beat is irregular if its length is this far from the usual one"));
  certainty_->setObjectName("certainty");
  certainty_->setToolTip(tr("How near the measured beams lie. The Volume workspace shows it"));
  for (QDoubleSpinBox* box : {spacing_, rotation_}) box->setSpecialValueText(tr("Automatic"));
  for (QDoubleSpinBox* box : {tolerance_, rotation_})
    connect(box, &QDoubleSpinBox::valueChanged, this, &FusionControls::changed);
  QFormLayout* form = make_form();
  form->addRow(tr("Method"), method_);
  form->addRow(tr("Phases"), phases_);
  form->addRow(tr("Spacing"), spacing_);
  form->addRow(tr("Tolerance"), tolerance_);
  form->addRow(tr("Rotation"), rotation_);
  form->addRow(certainty_);
  setLayout(form);
}

FusionSettings FusionControls::settings() const {
  FusionSettings settings{.method = static_cast<FusionMethod>(method_->currentIndex()),
                          .phases = static_cast<int>(phases_->value()),
                          .tolerance = tolerance_->value() / 100,
                          .with_certainty = certainty_->isChecked()};
  if (spacing_->value() > 0) settings.spacing_mm = spacing_->value();
  if (rotation_->value() > 0) settings.rotation_hz = rotation_->value();
  return settings;
}

void FusionControls::start() {
  Document& document = *workbench_.document();
  if (!document.read_only_reason().isEmpty())
    return workbench_.notice(document.read_only_reason(), Tone::warning);
  for (QDoubleSpinBox* box : {phases_, spacing_, tolerance_, rotation_}) box->interpretText();
  const auto work = [chosen = settings(), file = document.file(), exam = document.exam(),
                     scan = *document.cursor().scan](const Progress& progress) {
    return fuse_scan(*file, exam, scan, chosen, Keeping::in_exam, progress).keep;
  };
  workbench_.run(tr("Fusing"), work, [this, &document](const Command& keep) {
    if (document.edit(tr("Fuse"), keep)) emit fused();
  });
}

}  // namespace cavum
