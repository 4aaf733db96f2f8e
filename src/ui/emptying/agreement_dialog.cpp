#include "emptying/agreement_dialog.h"

#include <QDialog>
#include <QLineEdit>

#include "cavum/report/plots.h"
#include "file_dialogs.h"
#include "text.h"
#include "views/plot_view.h"
#include "widgets.h"

namespace cavum {
namespace {

class AgreementDialog : public QDialog {
  Q_DECLARE_TR_FUNCTIONS(AgreementDialog)

 public:
  AgreementDialog(QWidget* parent, Workbench& workbench, const Path& exam) : QDialog(parent) {
    setObjectName("agreement_dialog");
    setWindowTitle(tr("Compare two readers or methods"));
    QFormLayout* form = make_form();
    form->addRow(tr("First"), side_row(0));
    form->addRow(tr("Second"), side_row(1));
    export_ = make_button({"export_agreement", tr("Export the plot\u2026"), {}, "export"},
                          [this, &workbench] { export_plot(this, workbench, plot_->plot(), "Agreement"); });
    export_->setEnabled(false);
    QBoxLayout* result = row({facts_, note_}, 0, 24);
    result->setStretch(1, 1);
    facts_->setFixedWidth(320);
    setLayout(
        column({boxed(form), plot_, boxed(result),
                boxed(row({nullptr, export_, make_button({"close", tr("Close")}, [this] { reject(); })}))},
               16));
    resize(820, 620);

    connect(&job_, &Job::failed, note_, &QLabel::setText);
    connect(&job_, &Job::progressed, this, [this](double fraction) {
      note_->setText(tr("Measuring\u2026 %1 %").arg(100 * fraction, 0, 'f', 0));
    });
    if (!exam.empty()) {
      for (QLineEdit* path : paths_) path->setText(qs(exam));
      methods_[0]->setCurrentIndex(1);
      methods_[1]->setCurrentIndex(2);
    }
    compare();
  }

 private:
  QWidget* side_row(std::size_t side) {
    QLineEdit* path = paths_[side] = new QLineEdit;
    path->setObjectName(side == 0 ? "first_path" : "second_path");
    path->setPlaceholderText(tr("An exam, a table or a folder of exams"));
    connect(path, &QLineEdit::editingFinished, this, [this] { compare(); });
    methods_[side] =
        make_combo("side_method", QStringList(tr("Each scan's method")) << titles_of<VolumeMethod>(),
                   [this](int) { compare(); });
    methods_[side]->setFixedWidth(170);
    const auto take = [this, path](const std::optional<Path>& chosen) {
      if (chosen) path->setText(qs(*chosen));
      compare();
    };
    return boxed(
        row({path,
             make_button({"file", tr("File\u2026")},
                         [=, this] { take(ask_file(this, tr("An exam or a table"), Wanted::records)); }),
             make_button({"folder", tr("Folder\u2026")},
                         [=, this] { take(ask_folder(this, tr("A folder of exams"))); }),
             methods_[side]}));
  }

  void compare() {
    job_.cancel();
    plot_->show_plot({{}, tr("Mean of the two (ml)"), tr("Difference (ml)")});
    facts_->show_facts({});
    export_->setEnabled(false);
    note_->setText(tr("Choose both sides. Their volumes are paired by record and minute."));
    std::array<ComparedSide, 2> sides;
    for (std::size_t side = 0; side < 2; ++side) {
      if (paths_[side]->text().isEmpty()) return;
      const int method = methods_[side]->currentIndex() - 1;
      sides[side] = {{path_of(paths_[side]->text())},
                     method < 0 ? std::nullopt : std::optional(static_cast<VolumeMethod>(method))};
    }
    job_.start(
        {}, [sides](const Progress& progress) { return compare_sides(sides, progress); },
        [this](const Comparison& comparison) {
          plot_->show_plot(agreement_plot(comparison));
          facts_->show_facts(facts_of(comparison.agreement));
          note_->setText(paragraphs(comparison.agreement.findings));
          export_->setEnabled(true);
        });
  }

  std::array<QLineEdit*, 2> paths_{};
  std::array<QComboBox*, 2> methods_{};
  PlotView* plot_ = new PlotView("agreement");
  FactsView* facts_ = new FactsView("agreement_facts");
  QLabel* note_ = make_label({}, "warning", "agreement_note");
  QPushButton* export_ = nullptr;
  Job job_;
};

}  // namespace

void show_agreement_dialog(QWidget* parent, Workbench& workbench, const Path& exam) {
  AgreementDialog(parent, workbench, exam).exec();
}

}  // namespace cavum
