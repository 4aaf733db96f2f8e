#include "exchange/pacs_dialogs.h"

#include <QHeaderView>
#include <QLineEdit>

#include "cavum/core/text.h"
#include "cavum/formats/dicom_origin.h"
#include "cavum/report/exam_dicom.h"
#include "cavum/workflows/exporting.h"
#include "cavum/workflows/pacs_store.h"
#include "dialog.h"
#include "exchange/pacs_settings.h"

namespace cavum {
namespace {

class StudyBrowser : public Dialog {
  Q_DECLARE_TR_FUNCTIONS(StudyBrowser)

 public:
  explicit StudyBrowser(QWidget* parent)
      : Dialog(parent, "study_browser", tr("Open from the PACS"), tr("Retrieve")) {
    QPushButton* search_button = make_button({"search", tr("Search")}, [this] { search(); });
    QBoxLayout* foot =
        row({status_, make_button({"pacs_setup", tr("Set up the PACS\u2026")}, [this] { ask_pacs(this); })});
    foot->setStretch(0, 1);
    set_content(boxed(
        column({boxed(row({name_, id_, accession_, from_, to_, search_button})), table_, boxed(foot)})));
    for (const auto& [section, wide] : {std::pair(0, 200), {1, 130}, {2, 100}, {3, 100}, {4, 90}})
      table_->header()->resizeSection(section, wide);
    connect(table_, &QTreeWidget::itemSelectionChanged, this,
            [this] { allow(!table_->selectedItems().isEmpty()); });
    connect(table_, &QTreeWidget::itemActivated, this, &QDialog::accept);
    connect(&job_, &Job::failed, status_, &QLabel::setText);
    for (QLineEdit* field : {name_, id_, accession_, from_, to_})
      connect(field, &QLineEdit::returnPressed, this, [this] { search(); });
    allow(false);
    resize(900, 520);
    name_->setFocus();
  }

  const FoundStudy& chosen() const { return found_.at(table_->indexOfTopLevelItem(table_->currentItem())); }

 private:
  void search() {
    const auto text = [](const QLineEdit* field) { return field->text().trimmed().toStdString(); };
    using Answer = std::pair<std::vector<FoundStudy>, Findings>;
    const auto work = [pacs = stored_pacs(),
                       query = StudyQuery{text(name_), text(id_), text(accession_), text(from_), text(to_)}](
                          const Progress& progress) {
      Answer answer;
      answer.first = pacs_query(pacs, query, answer.second, progress);
      return answer;
    };
    table_->clear();
    allow(false);
    status_->setText(tr("Searching\u2026"));
    job_.start({}, work, [this](const Answer& answer) {
      found_ = answer.first;
      for (const auto& [patient, description, modalities] : found_) {
        new QTreeWidgetItem(
            table_, {qs(readable_name(patient.name)), qs(patient.id), qs(readable_date(patient.birth_date)),
                     qs(readable_date(patient.study_date)), qs(modalities), qs(description)});
      }
      status_->setText(!answer.second.empty() ? paragraphs(answer.second)
                       : found_.empty()       ? tr("No study matches. Try fewer letters, or no dates.")
                                              : tr("Studies found: %1").arg(found_.size()));
    });
  }

  QLineEdit *name_ = make_field("patient_name", "", tr("Family name")),
            *id_ = make_field("patient_id", "", tr("Patient ID")),
            *accession_ = make_field("accession", "", tr("Accession number")),
            *from_ = make_field("from", "", tr("From YYYY-MM-DD")),
            *to_ = make_field("to", "", tr("To YYYY-MM-DD"));
  QTreeWidget* table_ =
      make_table("studies", {tr("Patient"), tr("ID"), tr("Born"), tr("Date"), tr("Holds"), tr("Study")});
  QLabel* status_ = make_label(tr("Fill in what you know, and press Enter."), "faint", "search_status");
  std::vector<FoundStudy> found_;
  Job job_;
};

}  // namespace

void open_from_pacs(QWidget* parent, Workbench& workbench) {
  if (!known_pacs(parent)) return;
  StudyBrowser browser(parent);
  if (browser.exec() != QDialog::Accepted) return;
  const PatientRecord& patient = browser.chosen().patient;
  std::string name = file_name_from(patient.id + ' ' + readable_date(patient.study_date));
  std::ranges::replace(name, '.', '-');
  const Path folder = unused_path(Workbench::exams_folder() / "From the PACS" / name);
  const auto work = [folder, pacs = stored_pacs(), uid = patient.study_uid](const Progress& progress) {
    Findings findings;
    pacs_retrieve(pacs, uid, folder, findings, progress);
    return findings;
  };
  workbench.run(Workbench::tr("Retrieving the study"), work, [&workbench, folder](const Findings& findings) {
    workbench.open_request({.paths = {folder}, .findings = findings});
  });
}

void send_to_pacs(QWidget* parent, Workbench& workbench) {
  if (!known_pacs(parent)) return;
  const Document& document = *workbench.document();
  const PatientRecord patient = filed_under(document.exam(), document.name());
  Dialog dialog(parent, "send_dialog", Dialog::tr("Send to the PACS"), Dialog::tr("Send"));
  auto* facts = new FactsView("filing");
  const auto show_filing = [&] {
    const auto or_dash = [](const std::string& text) {
      return text.empty() ? QString(QChar(0x2013)) : qs(text);
    };
    facts->show_facts({{Dialog::tr("To"), qs(address_of(stored_pacs()))},
                       {Dialog::tr("Patient"), qs(readable_name(patient.name))},
                       {Dialog::tr("Patient ID"), qs(patient.id)},
                       {Dialog::tr("Date"), or_dash(readable_date(patient.study_date))},
                       {Dialog::tr("Accession number"), or_dash(patient.accession)}});
  };
  show_filing();
  QLabel* doubt = make_label({}, "warning");
  dialog.set_content(boxed(column(
      {make_label(
           Dialog::tr("The report, the measurements, the segmentations and any ultrasound volumes are sent. "
                      "They cannot be called back."),
           "faint"),
       facts, doubt,
       boxed(row({make_button({"pacs_setup", Dialog::tr("Set up the PACS\u2026")},
                              [&] {
                                ask_pacs(&dialog);
                                show_filing();
                              }),
                  nullptr}))},
      0, 12)));
  set_text(doubt,
           document.exam().simulated() ? Dialog::tr("This exam is simulated, and is marked so.")
           : document.exam().details.patient.id.empty()
               ? Dialog::tr("The exam has no patient ID, so its subject stands for one. Ctrl+D sets it.")
               : QString());
  dialog.setFixedWidth(460);
  if (dialog.exec() != QDialog::Accepted) return;
  const auto work = [pacs = stored_pacs(), file = document.file(), exam = document.exam(),
                     name = document.name()](const Progress& progress) {
    Findings findings;
    const std::size_t count = send_exam(pacs, *file, exam, name, findings, progress);
    return std::pair(count, findings);
  };
  workbench.deliver(Workbench::tr("Sending to the PACS"), work, [&workbench](const auto& sent) {
    workbench.tell(sent.second,
                   Workbench::tr("The PACS has stored %1.").arg(qs(counted(sent.first, "DICOM file"))));
  });
}

}  // namespace cavum
