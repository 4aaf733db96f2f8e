#include "exchange/pacs_settings.h"

#include <QCheckBox>
#include <QLineEdit>

#include "cavum/document/job.h"
#include "cavum/workflows/pacs_store.h"
#include "dialog.h"
#include "file_dialogs.h"

namespace cavum {
namespace {

class PacsSettings : public Dialog {
  Q_DECLARE_TR_FUNCTIONS(PacsSettings)

 public:
  explicit PacsSettings(QWidget* parent) : Dialog(parent, "pacs_settings", tr("The PACS"), tr("Save")) {
    QFormLayout *form = make_form(), *secure = make_form(), *more = make_form();
    form->addRow(tr("Host"), host_);
    form->addRow(tr("Port"), port_);
    form->addRow(tr("Its AE title"), title_);
    form->addRow(tr("Our AE title"), own_title_);
    secure->addRow(tr("Trusted certificate"), trusted_);
    secure->addRow(tr("Our certificate"), certificate_);
    secure->addRow(tr("Our key"), key_);
    for (PathField* field : {trusted_, certificate_, key_}) {
      field->add_choice(tr("Choose\u2026"),
                        [this] { return ask_file(this, tr("A PEM file"), Wanted::certificate); });
      field->add_choice(tr("None"), [] { return Path(); });
    }
    more->addRow(tr("Give up after"), timeout_);
    more->addRow(tr("Our port, for C-MOVE"), own_port_);
    own_port_->setSpecialValueText(tr("None: fetch with C-GET"));
    port_->setValue(given_.port);
    own_port_->setValue(given_.own_port);
    timeout_->setValue(given_.timeout_s);
    tls_->setChecked(given_.tls);
    QWidget* certificates = boxed(secure);
    connect(tls_, &QCheckBox::toggled, certificates, &QWidget::setVisible);
    connect(&job_, &Job::failed, outcome_, &QLabel::setText);
    outcome_->setMinimumSize(460, 56);
    outcome_->setAlignment(Qt::AlignTop);
    set_content(boxed(column(
        {boxed(form), tls_, certificates, folded("pacs_more", tr("More"), boxed(more)),
         boxed(row({make_button({"test_pacs", tr("Test the connection")}, [this] { test(); }), nullptr})),
         outcome_})));
    certificates->setVisible(given_.tls);
    layout()->setSizeConstraint(QLayout::SetFixedSize);
    host_->setFocus();
  }

  void accept() override {
    try {
      store_pacs(entered());
      QDialog::accept();
    } catch (const InputError& error) {
      outcome_->setText(QString::fromUtf8(error.what()));
    }
  }

 private:
  Pacs entered() const {
    const auto text = [](const QLineEdit* field) { return field->text().trimmed().toStdString(); };
    if (text(host_).empty()) throw InputError(tr("Enter the PACS's host name or address.").toStdString());
    return at_address({"", static_cast<int>(port_->value()), text(title_), text(own_title_),
                       static_cast<int>(timeout_->value()), static_cast<int>(own_port_->value()),
                       tls_->isChecked(), trusted_->path(), certificate_->path(), key_->path()},
                      text(host_));
  }

  void test() {
    try {
      const auto work = [pacs = entered()](const Progress& progress) {
        pacs_echo(pacs, progress);
        return true;
      };
      outcome_->setText(tr("Calling\u2026"));
      job_.start({}, work, [this](bool) { outcome_->setText(tr("The PACS answers.")); });
    } catch (const InputError& error) {
      outcome_->setText(QString::fromUtf8(error.what()));
    }
  }

  Pacs given_ = stored_pacs();
  QLineEdit *host_ = make_field("host", given_.host, tr("A name or an IP address")),
            *title_ = make_field("title", given_.title),
            *own_title_ = make_field("own_title", given_.own_title);
  QDoubleSpinBox *port_ = make_number("port", {1, 65535}, 0, {}),
                 *own_port_ = make_number("own_port", {0, 65535}, 0, {}),
                 *timeout_ = make_number("timeout", {1, 3600}, 0, tr("s"));
  QCheckBox* tls_ = new QCheckBox(tr("Encrypt with TLS"));
  PathField *trusted_ = new PathField("trusted", given_.trusted),
            *certificate_ = new PathField("certificate", given_.certificate),
            *key_ = new PathField("key", given_.key);
  QLabel* outcome_ = make_label(tr("The PACS's administrator has these, and must allow our AE title."),
                                "faint", "pacs_outcome");
  Job job_;
};

}  // namespace

std::optional<Pacs> ask_pacs(QWidget* parent) {
  return PacsSettings(parent).exec() == QDialog::Accepted ? std::optional(stored_pacs()) : std::nullopt;
}

std::optional<Pacs> known_pacs(QWidget* parent) {
  return stored_pacs().host.empty() ? ask_pacs(parent) : stored_pacs();
}

}  // namespace cavum
