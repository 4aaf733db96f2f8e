#include "unfold/unfold_controls.h"

namespace cavum {

UnfoldControls::UnfoldControls(const Document& document, UnfoldEditor& editor) {
  const auto use = [&editor](bool outlines) {
    return [&editor, outlines](const Exam& exam) {
      editor.change(tr("Choose the stomach"), [&](UnfoldSetup& setup) {
        setup.seed_mm.reset();
        setup.label_map = outlines ? std::nullopt : first_setup(exam, editor.stored()->scan).label_map;
      });
    };
  };
  QPushButton* from_outlines = make_button({"unfold_outlines", tr("Unfold the outlined stomach")},
                                           [use, &document] { use(true)(document.exam()); });
  QPushButton* from_labels = make_button({"unfold_labels", tr("Unfold the label map")},
                                         [use, &document] { use(false)(document.exam()); });
  QComboBox* solver =
      make_combo("unfold_solver", {tr("Implicit"), tr("The paper's iteration")}, [&editor](int index) {
        editor.change(tr("Change the solver"),
                      [&](UnfoldSetup& setup) { setup.solver = static_cast<UnfoldSolver>(index); });
      });
  const auto number = [&](QDoubleSpinBox* box, const std::function<void(UnfoldSetup&, double)>& set) {
    box->setKeyboardTracking(false);
    connect(box, &QDoubleSpinBox::valueChanged, this, [&editor, set](double value) {
      editor.change(tr("Change the unfolding"), [&](UnfoldSetup& setup) { set(setup, value); });
    });
    return box;
  };
  QDoubleSpinBox* interval = number(make_number("cell_size", {1, 20}, 1, tr("mm")),
                                    [](UnfoldSetup& setup, double mm) { setup.interval_mm = mm; });
  QDoubleSpinBox* relief =
      number(make_number("relief_cuts", {0, 50}, 0, {}),
             [](UnfoldSetup& setup, double count) { setup.relief_cuts = static_cast<int>(count); });
  QDoubleSpinBox* label =
      number(make_number("label", {0, 65535}, 0, {}), [](UnfoldSetup& setup, double value) {
        setup.label = value > 0 ? std::optional(static_cast<int>(value)) : std::nullopt;
      });
  label->setSpecialValueText(tr("The only one"));
  QFormLayout *labels = make_form(), *form = make_form();
  labels->addRow(tr("Label"), label);
  form->addRow(tr("Solver"), solver);
  form->addRow(tr("Cell size"), interval);
  form->addRow(tr("Relief cuts"), relief);
  QWidget *label_row = boxed(labels), *settings = folded("unfolding", tr("Unfolding settings"), boxed(form));
  setLayout(column({from_outlines, from_labels, label_row, settings}));

  connect(&editor, &UnfoldEditor::changed, this, [=, &editor, &document] {
    const Id scan = editor.stored() != nullptr ? editor.stored()->scan : 0;
    const UnfoldSetup setup = editor.setup().value_or(UnfoldSetup{Vec3{}});
    const bool by_labels = !setup.seed_mm && setup.label_map;
    const auto newest_map = first_setup(document.exam(), scan).label_map;
    from_outlines->setVisible(!document.exam().outlines_of(scan).empty() &&
                              (setup.seed_mm || setup.label_map));
    from_labels->setVisible(newest_map && (!by_labels || setup.label_map != newest_map));
    label_row->setVisible(by_labels);
    settings->setVisible(editor.setup().has_value());
    solver->setCurrentIndex(static_cast<int>(setup.solver));
    for (const auto& [box, value] : {std::pair(interval, setup.interval_mm),
                                     {relief, setup.relief_cuts},
                                     {label, setup.label.value_or(0)}}) {
      const QSignalBlocker quiet(box);
      box->setValue(value);
    }
  });
}

}  // namespace cavum
