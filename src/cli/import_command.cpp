#include "cavum/core/text.h"
#include "cavum/formats/file_kind.h"
#include "cavum/report/plots.h"
#include "cavum/workflows/importing.h"
#include "subcommands.h"

namespace cavum {
namespace {

class ImportCommand : public Subcommand {
  void declare(Options& options) override {
    options.paths("FILE", files_,
                  "Sweeps, DICOM cines, pictures or their folder, voxel volumes, an ECG, outlines or one "
                  "record's table. "
                  "Together they make one scan");
    options.path("-o,--output", exam_, "The exam. One that exists is added to");
    options.path("--config", config_, "The sweeps' PLUS configuration, with the calibration");
    options.text("--structure", import_.structure, "The structure of an RTSTRUCT, or a Slicer segment");
    options.text("--series", import_.series, "The series of a DICOM folder");
    options.path("--poses", import_.poses.table,
                 "A table with a pose for each frame of the cine or the folder");
    options.choice("--pose-unit", import_.poses.unit, "The unit of its positions");
    options.flag("--transposed", import_.poses.transposed, "Its matrices are listed by columns");
    options.number("--pixel-size", into(import_.poses.pixel_mm), {0.001, 10},
                   "In mm, for pictures without a scale");
    options.flag("--preview", preview_, "Only say what the poses would give");
    options.path("--plot", plot_, "With --preview: draw the frames in space, as .png, .svg or .pdf");
    options.numbers(
        "--minute", [this](const auto& more) { minutes_.insert(minutes_.end(), more.begin(), more.end()); },
        0, "MIN,...", "The scan's time after the meal; or one for each file, to make a scan of each");
    options.integer("--scan", into(scan_), {1, 1e9}, "Add to this scan instead of a new one");
    options.text("--subject", subject_, "The subject's name or code");
  }

  void preview(Output& output, ImportRequest request) const {
    if (!request.config.empty()) request.options.config = read_plus_config(request.config);
    const PoseReview review = preview_poses(parts_of(request.paths[0])[0], request.options, output.progress);
    output.json = {{"frames", review.sweep.frames.size()},
                   {"poses", review.poses},
                   {"tracked_frames", review.sweep.tracked_frames()},
                   {"travel_mm", review.travel_mm},
                   {"step_mm", review.step_mm},
                   {"turn_deg", review.turn_deg},
                   {"refusal", review.refusal.empty() ? Json() : Json(review.refusal)}};
    output.line(
        "{}", review.refusal.empty() ? "It can be imported." : "It cannot be imported so. " + review.refusal);
    output.facts(facts_of(review));
    output.warn(review.findings);
    if (plot_.empty()) return;
    save_plot(plot_, frames_plot(review.sweep));
    output.wrote("plot", plot_);
  }

  ImportRequest sorted_request() const {
    if (files_.size() > 1 && minutes_.size() > 1 && !import_.poses.table.empty())
      throw UsageError("A table of poses goes with one cine, or one folder of pictures.");
    ImportRequest as_given{.paths = files_, .config = config_, .options = import_, .minutes = minutes_},
        sorted = as_given;
    if (minutes_.size() <= 1) sort_request(sorted);
    return sorted.paths.empty() ? as_given : sorted;  // reading them says what they need
  }

  void run(Output& output) override {
    if (exam_.empty() && !preview_) throw UsageError("--output is required.");
    if (minutes_.size() > 1 && minutes_.size() != files_.size())
      throw UsageError("--minute takes one time, or one for each file.");
    if (scan_ && !minutes_.empty())
      throw UsageError("--scan has its time already, so --minute does not go with it.");
    const ImportRequest request = sorted_request();
    if (preview_) return preview(output, request);
    change_exam(exam_, [&](ExamFile& file, Exam& exam) {
      std::optional<Id> scan = scan_ ? std::optional(scan_numbered(exam, *scan_)) : std::nullopt;
      if (!subject_.empty() && !exam.details.subject.empty() && subject_ != exam.details.subject) {
        throw InputError(exam_.string() + ": The exam is of another subject. Choose another exam.");
      }
      if (!subject_.empty()) exam.details.subject = subject_;
      std::size_t frames = 0, tracked = 0, outlines = 0, volumes = 0;
      const std::vector<Imported> imports = read_for_import(file, request, output.progress);
      scan = add_imports(exam, request, imports, scan, output.findings);
      for (const Imported& imported : imports) {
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
  Path exam_, config_, plot_;
  bool preview_ = false;
  ImportOptions import_;
  std::vector<double> minutes_;
  std::optional<std::size_t> scan_;
  std::string subject_;
};

}  // namespace

std::unique_ptr<Subcommand> make_import_command() { return std::make_unique<ImportCommand>(); }

}  // namespace cavum
