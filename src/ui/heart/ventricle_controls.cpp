#include "heart/ventricle_controls.h"

namespace cavum {

VentricleControls::VentricleControls(VentricleEditor& editor)
    : stage_(make_combo("filler_stage",
                        {tr("None"), tr("Threshold"), tr("Features"), tr("Lines"), tr("Filled")},
                        [this](int) { emit stage_changed(); })) {
  const auto setting = [&editor]<class Value>(Value VentricleSetup::* member, int first = 0) {
    return [&editor, member, first](int index) {
      editor.change(tr("Change the method"),
                    [&](VentricleSetup& setup) { setup.*member = static_cast<Value>(first + index); });
    };
  };
  QComboBox* method = make_combo("ventricle_method", {tr("Model"), tr("Filler"), tr("Traced cylinder")},
                                 setting(&VentricleSetup::method));
  QComboBox* variant = make_combo(
      "filler_variant", {tr("Traced"), tr("Traced, with base"), tr("Automatic"), tr("Automatic, filtered")},
      setting(&VentricleSetup::variant));
  QComboBox* shadows =
      make_combo("filler_shadows", {"1", "2", "3", "4", "5", "6"}, setting(&VentricleSetup::shadows, 1));
  QFormLayout* form = make_form();
  form->addRow(tr("Method"), method);
  form->addRow(tr("Features"), variant);
  form->addRow(tr("Shadows"), shadows);
  form->addRow(tr("Show stage"), stage_);
  setLayout(form);
  connect(&editor, &VentricleEditor::changed, this, [=, this, &editor] {
    const VentricleSetup setup = editor.setup().value_or(VentricleSetup{});
    setEnabled(editor.setup().has_value());
    method->setCurrentIndex(static_cast<int>(setup.method));
    variant->setCurrentIndex(static_cast<int>(setup.variant));
    shadows->setCurrentIndex(setup.shadows - 1);
    for (QComboBox* combo : {variant, shadows, stage_})
      form->setRowVisible(combo, setup.method == VentricleMethod::filler);
  });
}

std::optional<FillerStage> VentricleControls::stage() const {
  return stage_->currentIndex() > 0 ? std::optional(static_cast<FillerStage>(stage_->currentIndex() - 1))
                                    : std::nullopt;
}

}  // namespace cavum
