#include "exam/antrum_dialog.h"

#include "cavum/emptying/antrum.h"
#include "dialog.h"

namespace cavum {
namespace {

class AntrumDialog : public Dialog {
  Q_DECLARE_TR_FUNCTIONS(AntrumDialog)

 public:
  AntrumDialog(QWidget* parent, Document& document)
      : Dialog(parent, "antrum_dialog", tr("Estimate from the antral area"), tr("Add as a scan")),
        document_(document) {
    const Exam& exam = document.exam();
    if (const auto minute = blank_ ? exam.scans.at(*blank_).minute : next_protocol_minute(exam))
      time_->setText(QString::number(*minute));
    time_->setPlaceholderText(tr("Minutes after the meal, or HH:MM"));
    const auto outlined =
        document.cursor().outline ? size_of(exam, *document.cursor().outline) : std::nullopt;
    if (outlined) {
      area_->setValue(outlined->area_mm2 / 100);
      outlined_cm2_ = area_->value();
      of_outline_ = findings_of(exam, exam.outlines.at(*document.cursor().outline));
    }

    QFormLayout* form = make_form();
    form->addRow(tr("Time"), time_);
    form->addRow(tr("Antral area"), area_);
    form->addRow(tr("Age"), age_);

    limits_->setMinimumHeight(110);
    limits_->setAlignment(Qt::AlignTop);
    set_content(boxed(
        column({make_label(tr("One cross-section of the antrum, with the subject lying on the right side."),
                           "faint"),
                boxed(form), volume_, limits_})));
    setFixedWidth(440);

    connect(time_, &QLineEdit::textChanged, this, [this] { estimate(); });
    for (QDoubleSpinBox* box : {area_, age_}) {
      box->setKeyboardTracking(true);
      box->setSpecialValueText(" ");
      connect(box, &QDoubleSpinBox::valueChanged, this, [this] { estimate(); });
    }

    estimate();
    area_->setFocus();
  }

  void accept() override {
    Id added = 0;
    const auto add = [&](Exam& exam) {
      added = blank_ && exam.scans.at(*blank_).minute == minute_ ? *blank_ : add_scan(exam, minute_);
      exam.scans.at(added).entered = estimate_;
    };
    if (document_.edit(tr("Add antral estimate"), add)) document_.show_scan(added);
    QDialog::accept();
  }

 private:
  void estimate() {
    estimate_.reset();
    try {
      minute_ = parse_scan_time(document_.exam().details, time_->text().toStdString());
      if (area_->value() > 0 && age_->value() > 0) estimate_ = antral_volume(area_->value(), age_->value());
      if (estimate_ && area_->value() == outlined_cm2_) add_findings(*estimate_, of_outline_);
      limits_->setText(estimate_ ? paragraphs(estimate_->findings) : tr("Enter the area and the age."));
    } catch (const InputError& error) {
      limits_->setText(QString::fromUtf8(error.what()));
    }
    volume_->setText(estimate_ ? tr("About %1 ml").arg(estimate_->volume_ml, 0, 'f', 0) : tr("\u2013 ml"));
    allow(estimate_.has_value());
  }

  Document& document_;
  std::optional<Id> blank_ = blank_scan(document_.exam());
  std::optional<double> minute_;
  std::optional<VolumeSummary> estimate_;
  double outlined_cm2_ = 0;
  Findings of_outline_;  ///< They hold while the area is the outline's.
  QLineEdit* time_ = new QLineEdit;
  QDoubleSpinBox *area_ = make_number("area", {0, 200}, 1, tr("cm\u00b2")),
                 *age_ = make_number("age", {0, 120}, 0, tr("years"));
  QLabel *volume_ = make_label({}, "result", "estimate"), *limits_ = make_label({}, "warning", "limits");
};

}  // namespace

void ask_antral_estimate(QWidget* parent, Document& document) { AntrumDialog(parent, document).exec(); }

}  // namespace cavum
