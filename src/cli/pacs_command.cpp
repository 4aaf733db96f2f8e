#include "cavum/core/text.h"
#include "cavum/formats/dicom_origin.h"
#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/file_kind.h"
#include "cavum/report/exam_dicom.h"
#include "cavum/workflows/pacs_store.h"
#include "subcommands.h"
#include "waiting.h"

namespace cavum {
namespace {

class PacsCommand : public Subcommand {
  void declare(Options& options) override {
    options.choice("ACTION", into(action_), {"echo", "query", "retrieve", "store"}, "What to do");
    options.require("ACTION");
    options.optional_paths("WHAT", inputs_, "retrieve: a study's UID. store: exams, DICOM files or folders");
    options.text("--server", address_, "TITLE@HOST:PORT (default: the one that was saved)");
    options.text("--own-title", given_.own_title, "Our AE title (default: CAVUM)");
    options.integer("--own-port", into(own_port_), {0, 65535},
                    "Have the study delivered to this port (C-MOVE); 0 fetches it (C-GET)");
    options.integer("--timeout", into(timeout_s_), {1, 3600},
                    "Give up after this many seconds of silence (default: 30)");
    options.flag("--tls", given_.tls, "Encrypt, and check the PACS's certificate");
    options.path("--trust", given_.trusted, "The PEM certificate that vouches for the PACS; implies --tls");
    options.path("--certificate", given_.certificate, "Our own PEM certificate; implies --tls");
    options.path("--key", given_.key, "Its key");
    options.flag("--save", save_, "Keep these settings, for the window too, if the action succeeds");
    options.text("--name", query_.name, "query: the start of the family name, or a pattern with *");
    options.text("--patient-id", query_.patient_id, "query: the patient's ID");
    options.text("--accession", query_.accession, "query: the accession number");
    options.text("--from", query_.from_date, "query: the first date, as YYYY-MM-DD");
    options.text("--to", query_.to_date, "query: the last date");
    options.path("-o,--output", folder_, "retrieve: the folder for the study's files");
  }

  /// Another server takes nothing from the saved one.
  Pacs chosen() const {
    Pacs pacs = address_.empty() ? stored_pacs() : at_address({}, address_);
    if (pacs.host.empty()) throw UsageError("No PACS is saved yet: give --server TITLE@HOST:PORT.");
    if (!given_.own_title.empty()) pacs.own_title = given_.own_title;
    pacs.own_port = static_cast<int>(own_port_.value_or(pacs.own_port));
    pacs.timeout_s = static_cast<int>(timeout_s_.value_or(pacs.timeout_s));
    pacs.tls = pacs.tls || given_.tls;
    for (const auto file : {&Pacs::trusted, &Pacs::certificate, &Pacs::key}) {
      if (!(given_.*file).empty()) std::tie(pacs.*file, pacs.tls) = std::pair(given_.*file, true);
    }
    return pacs;
  }

  void query(Output& output, const Pacs& pacs, const Progress& progress) const {
    Json& studies = output.json["studies"] = Json::array();
    for (const auto& [patient, description, modalities] :
         pacs_query(pacs, query_, output.findings, progress)) {
      studies.push_back({{"study_uid", patient.study_uid},
                         {"patient_name", patient.name},
                         {"patient_id", patient.id},
                         {"birth_date", readable_date(patient.birth_date)},
                         {"date", readable_date(patient.study_date)},
                         {"accession", patient.accession},
                         {"description", description},
                         {"modalities", modalities}});
      output.line("{:10}  {} ({})  {}  {}\n            {}", readable_date(patient.study_date),
                  readable_name(patient.name), patient.id, modalities, description, patient.study_uid);
    }
    output.line("Studies found: {}", studies.size());
  }

  void store(Output& output, const Pacs& pacs, const Progress& progress) const {
    std::vector<Path> files, exams;
    for (const Path& input : inputs_) {
      if (is_dicom_folder(input)) {
        std::ranges::copy_if(files_below(input), std::back_inserter(files), [](const Path& file) {
          return is_dicom(file) && file.filename() != "DICOMDIR";
        });
      } else {
        (extension_of(input) == ".cavum" ? exams : files).push_back(input);
      }
    }
    std::size_t stored = files.size();
    if (!files.empty()) pacs_store(pacs, files, output.findings, progress);
    for (const Path& path : exams) {
      const ExamFile file(path, ExamFile::Access::read);
      stored += about(path.string(), [&] {
        return send_exam(pacs, file, file.load(), decode_text(plain_name(path)), output.findings, progress);
      });
    }
    output.json["stored"] = stored;
    output.line("The PACS has taken {}.", counted(stored, "object"));
  }

  void run(Output& output) override {
    if (action_ == "retrieve" && (inputs_.size() != 1 || folder_.empty()))
      throw UsageError("retrieve takes one study's UID, and -o FOLDER.");
    if (action_ == "store" && inputs_.empty()) throw UsageError("store takes exams, DICOM files or folders.");
    if ((action_ == "echo" || action_ == "query") && !inputs_.empty())
      throw UsageError(action_ + " takes options only.");
    const Pacs pacs = chosen();
    // Ctrl+C then hangs up and removes what had arrived.
    const Interruption interruption;
    const Progress progress([&](double done) {
      output.progress.report(done);
      return !Interruption::has_come();
    });
    output.json["server"] = address_of(pacs);
    if (action_ == "query") query(output, pacs, progress);
    if (action_ == "store") store(output, pacs, progress);
    if (action_ == "echo") {
      pacs_echo(pacs, progress);
      output.line("The PACS at {} answers{}.", address_of(pacs), pacs.tls ? ", over TLS" : "");
    }
    if (action_ == "retrieve") {
      output.json["files"] = pacs_retrieve(pacs, inputs_[0].string(), folder_, output.findings, progress);
      output.line("Retrieved {} into {}", counted(output.json["files"].size(), "file"), folder_.string());
    }
    if (save_) store_pacs(pacs);
  }

  std::string action_, address_;
  std::vector<Path> inputs_;
  Pacs given_{.own_title = ""};
  std::optional<std::size_t> own_port_, timeout_s_;
  StudyQuery query_;
  Path folder_;
  bool save_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_pacs_command() { return std::make_unique<PacsCommand>(); }

}  // namespace cavum
