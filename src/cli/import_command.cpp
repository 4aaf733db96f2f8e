#include "cavum/core/text.h"
#include "cavum/document/importing.h"
#include "subcommands.h"

namespace cavum {
namespace {

class ImportCommand : public Subcommand {
  void declare(Options& options) override {
    options.paths("FILE", files_,
                  "Sweeps, pictures, voxel volumes, an ECG, outlines or one record's table. Together they "
                  "make one scan");
    options.path("-o,--output", exam_, "The exam. One that exists is added to");
    options.require("--output");
    options.path("--config", config_, "The sweeps' PLUS configuration, with the calibration");
    options.text("--structure", import_.structure, "The structure of an RTSTRUCT");
    options.numbers(
        "--minute", [this](const auto& more) { minutes_.insert(minutes_.end(), more.begin(), more.end()); },
        0, "MIN,...", "The scan's time after the meal; or one for each file, to make a scan of each");
    options.integer("--scan", into(scan_), {1, 1e9}, "Add to this scan instead of a new one");
    options.text("--subject", subject_, "The subject's name or code");
  }

  void run(Output& output) override {
    if (minutes_.size() > 1 && minutes_.size() != files_.size())
      throw UsageError("--minute takes one time, or one for each file.");
    if (scan_ && !minutes_.empty())
      throw UsageError("--scan has its time already, so --minute does not go with it.");
    if (minutes_.size() <= 1) put_ecgs_last(files_);
    if (!config_.empty()) import_.config = read_plus_config(config_);
    change_exam(exam_, [&](ExamFile& file, Exam& exam) {
      std::optional<Id> scan = scan_ ? std::optional(scan_numbered(exam, *scan_)) : std::nullopt;
      if (!subject_.empty() && !exam.details.subject.empty() && subject_ != exam.details.subject) {
        throw InputError(fmt::format("{}: The exam is of {}, not {}. Choose another exam.", exam_.string(),
                                     in_quotes(exam.details.subject), in_quotes(subject_)));
      }
      if (!subject_.empty()) exam.details.subject = subject_;
      std::size_t frames = 0, tracked = 0, outlines = 0, volumes = 0;
      for (std::size_t f = 0; f < files_.size(); ++f) {
        const Imported imported =
            read_for_import(file, files_[f], import_, output.progress.step(f, files_.size()));
        output.warn(imported.warnings, files_.size() > 1 ? files_[f].filename().string() : "");
        if (minutes_.size() > 1) scan.reset();
        const Id added = add_imported(
            exam, imported, scan,
            minutes_.empty() ? std::nullopt : std::optional(minutes_[std::min(f, minutes_.size() - 1)]));
        if (!imported.record) scan = added;
        frames += imported.sweep ? imported.sweep->sweep->frames.size() : 0;
        tracked += imported.sweep ? imported.sweep->sweep->tracked_frames() : 0;
        outlines += imported.outlines.size();
        volumes += imported.voxels ? 1 : 0;
      }
      output.json = {{"scan", json_of(scan)},
                     {"frames", frames},
                     {"tracked_frames", tracked},
                     {"outlines", outlines},
                     {"voxel_volumes", volumes}};
      output.line("Added {}{} and {}. The exam has {}.",
                  volumes > 0 ? counted(volumes, "voxel volume") + ", " : "", counted(frames, "frame"),
                  counted(outlines, "outline"), counted(exam.scans.size(), "scan"));
    });
    output.wrote("exam", exam_);
  }

  std::vector<Path> files_;
  Path exam_, config_;
  ImportOptions import_;
  std::vector<double> minutes_;
  std::optional<std::size_t> scan_;
  std::string subject_;
};

}  // namespace

std::unique_ptr<Subcommand> make_import_command() { return std::make_unique<ImportCommand>(); }

}  // namespace cavum
