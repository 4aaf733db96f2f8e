#include "exam/details_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPlainTextEdit>

#include "cavum/document/commands.h"
#include "text.h"
#include "widgets.h"

namespace cavum {
namespace {

class DetailsDialog : public QDialog {
  Q_DECLARE_TR_FUNCTIONS(DetailsDialog)

 public:
  DetailsDialog(QWidget* parent, ExamDetails given) : QDialog(parent), details_(std::move(given)) {
    setObjectName("details_dialog");
    add_text("subject", tr("Subject"), details_.subject, tr("A name or a code"));
    add_text("date", tr("Date"), details_.date, tr("YYYY-MM-DD"));
    organ_->setCurrentIndex(static_cast<int>(details_.organ));
    form_->addRow(tr("Organ"), organ_);
    add_text("group", tr("Group"), details_.group, tr("For comparing in a cohort"));
    add_text("reader", tr("Reader"), details_.reader, tr("Who outlines it"));
    notes_->setPlainText(qs(details_.notes));
    notes_->setFixedHeight(60);
    notes_->setTabChangesFocus(true);
    form_->addRow(tr("Notes"), notes_);

    form_->addRow(make_label(tr("Protocol"), "heading"));
    add_text("meal_time", tr("Meal began at"), details_.meal_time, tr("HH:MM"));
    meal_ = add_text("meal", tr("Meal"), details_.protocol.meal, {});
    form_->addRow(tr("Its volume"), meal_ml_);
    minutes_->setObjectName("scan_minutes");
    form_->addRow(tr("Scans at (min)"), minutes_);
    form_->addRow(QString(), make_button({"thesis_protocol", tr("Use the protocol of Jong's thesis")},
                                         [this] { show_protocol(thesis_protocol()); }));
    show_protocol(details_.protocol);

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    setLayout(column({boxed(form_), fault_, buttons}, 16));
    setMinimumWidth(440);
    texts_[0].first->setFocus();
  }

  const ExamDetails& details() const { return details_; }

  void accept() override {
    for (const auto& [field, target] : texts_) *target = field->text().trimmed().toStdString();
    details_.notes = notes_->toPlainText().trimmed().toStdString();
    details_.organ = static_cast<Organ>(organ_->currentIndex());
    details_.protocol.meal_ml = meal_ml_->value();
    fault_->setText(qs(fault_in(details_)));
    try {
      details_.protocol.scan_minutes = parse_minutes(minutes_->text().toStdString());
    } catch (const InputError& error) {
      fault_->setText(QString::fromUtf8(error.what()));
    }
    if (fault_->text().isEmpty()) QDialog::accept();
  }

 private:
  QLineEdit* add_text(const char* name, const QString& label, std::string& target, const QString& example) {
    auto* field = new QLineEdit(qs(target));
    field->setObjectName(name);
    field->setPlaceholderText(example);
    form_->addRow(label, field);
    return texts_.emplace_back(field, &target).first;
  }

  void show_protocol(const Protocol& protocol) {
    meal_->setText(qs(protocol.meal));
    meal_ml_->setValue(protocol.meal_ml);
    minutes_->setText(minutes_text(protocol.scan_minutes));
  }

  ExamDetails details_;
  std::vector<std::pair<QLineEdit*, std::string*>> texts_;
  QFormLayout* form_ = make_form();
  QComboBox* organ_ = make_combo("organ", titles_of<Organ>());
  QPlainTextEdit* notes_ = new QPlainTextEdit;
  QLineEdit *meal_ = nullptr, *minutes_ = new QLineEdit;
  QDoubleSpinBox* meal_ml_ = make_number("meal_ml", {0, 5000}, 0, tr("ml"));
  QLabel* fault_ = make_label({}, "warning", "fault");
};

}  // namespace

std::optional<ExamDetails> ask_details(QWidget* parent, const QString& title, const ExamDetails& details) {
  DetailsDialog dialog(parent, details);
  dialog.setWindowTitle(title);
  return dialog.exec() == QDialog::Accepted ? std::optional(dialog.details()) : std::nullopt;
}

}  // namespace cavum
