#include "cavum/core/stopwatch.h"
#include "cavum/core/text.h"
#include "cavum/formats/file_kind.h"
#include "cavum/report/plots.h"
#include "cavum/workflows/fusing.h"
#include "subcommands.h"

namespace cavum {
namespace {

class FuseCommand : public Subcommand {
  void declare(Options& options) override {
    options.path("FRU", input_, "A rotating probe's recording, or an exam that holds one");
    options.path("-o,--output", output_, "The 4D volume: .nii.gz, .nii, .nrrd, .mha or .dcm");
    options.path("--ecg", ecg_path_, "Its ECG, on the frames' clock: a WFDB record or a table");
    options.path("--beats", beats_path_, "Instead: a table with the time_s of each R peak");
    options.choice("--method", method_, "Default: adaptive");
    options.integer(
        "--phases", [this](std::size_t count) { settings_.phases = static_cast<int>(count); }, {1, 256},
        "Default: 16");
    options.number("--spacing", into(settings_.spacing_mm), {0.001, 100},
                   "In mm (default: about 150 voxels over the depth)");
    options.point("--size", size_, "Instead of a spacing: this many voxels over the cone");
    options.number("--rotation", into(settings_.rotation_hz), {-50, 50},
                   "Turns a second, instead of measured angles or an estimate");
    options.number(
        "--tolerance", [this](double percent) { settings_.tolerance = percent / 100; }, {0, 1000},
        "Reject beats whose length is this many per cent off the usual (default: 15)");
    options.path("--certainty", certainty_, "Also write how near the measured beams lie, from 0 to 255");
    options.path("--plot", plot_, "Plot the frames' angles against their phases: .png, .svg or .pdf");
    options.integer("--scan", into(scan_), {1, 1e9}, "The exam's scan, if several have recordings");
    options.flag("--store", store_, "Keep the volume in the exam");
    ecg_.declare(options);
  }

  void check(bool exam) {
    if (output_.empty() && !store_) throw UsageError("Give --output, or --store for an exam.");
    for (const Path& written : {output_, certainty_}) require_volume_output(written, std::array{input_});
    if (!certainty_.empty() && certainty_ == output_)
      throw UsageError("--certainty needs a file of its own.");
    if (!exam && (store_ || scan_)) throw UsageError("--scan and --store go with an exam.");
    if (exam ? !ecg_path_.empty() || !beats_path_.empty() : ecg_path_.empty() == beats_path_.empty())
      throw UsageError(exam ? "An exam has its own ECG; \"cavum import --scan\" replaces it."
                            : "Give either --ecg or --beats.");
    if (size_ && (settings_.spacing_mm || std::min({size_->x, size_->y, size_->z}) < 2))
      throw UsageError("--size takes three counts from 2, and does not go with --spacing.");
    if (settings_.rotation_hz && std::abs(*settings_.rotation_hz) < 0.2)
      throw UsageError("--rotation is too slow.");
    if (size_)
      settings_.size = {static_cast<int>(size_->x), static_cast<int>(size_->y), static_cast<int>(size_->z)};
    settings_.method = method_.value_or(settings_.method);
    settings_.with_certainty = !certainty_.empty();
  }

  Fusion from_exam(Output& output) const {
    ExamFile file(input_, store_ ? ExamFile::Access::write : ExamFile::Access::read);
    const Exam exam = file.load();
    return about(input_.string(), [&] {
      const Id scan = scan_with(exam, scan_, "recordings of a rotating probe", &Exam::rotaries_of);
      auto [fusion, keep] = fuse_scan(file, exam, scan, settings_,
                                      store_ ? Keeping::in_exam : Keeping::result_only, output.progress);
      if (store_) {
        file.commit(make_edit(exam, "", keep));
        output.wrote("exam", input_);
      }
      return std::move(fusion);
    });
  }

  Fusion from_files(Output& output, double& read_s) const {
    const Stopwatch reading;
    const Recording recording = read_recording(input_, {}, output.findings);
    const std::vector<double> peaks =
        beats_path_.empty()
            ? about(ecg_path_.string(), [&] { return find_r_peaks(ecg_.read(ecg_path_, output)); })
            : ecg_.read_beats(beats_path_, output);
    return about(input_.string(), [&] {
      std::vector<GreyImage> pictures =
          recording.sweep.rotary ? grey_pictures(recording) : std::vector<GreyImage>();
      read_s = reading.seconds();
      return fuse(recording.sweep, std::move(pictures), as_peaks(peaks), settings_, output.progress);
    });
  }

  void run(Output& output) override {
    const bool exam = kind_of(input_) == FileKind::exam;
    check(exam);
    const Stopwatch making;
    double read_s = 0;
    const Fusion fusion = exam ? from_exam(output) : from_files(output, read_s);
    const double making_s = making.seconds();
    output.warn(fusion.findings);
    put_voxel_format(output, fusion.volume.format);
    const Sampling& sampling = fusion.sampling;
    output.json.update({{"phases", settings_.phases},
                        {"method", name_of(settings_.method)},
                        {"beats_used", sampling.beats_used},
                        {"beats_rejected", sampling.beats_rejected},
                        {"frames_used", sampling.points.size()},
                        {"rotation_hz", fusion.rotation_hz},
                        {"rotation_estimated", fusion.rotation_estimated},
                        {"gap_percent", sampling.gap_percent},
                        {"locked", sampling.locked}});
    output.line("From {} and {} by {}, at {:.4f} turns a second.", counted(sampling.beats_used, "beat"),
                counted(sampling.points.size(), "frame"), name_of(settings_.method), fusion.rotation_hz);
    const Stopwatch writing;
    put_volume_file(output, "volume", output_, fusion.volume);
    put_volume_file(output, "certainty", certainty_, fusion.certainty);
    if (!plot_.empty()) save_plot(plot_, sampling_plot(sampling, fusion.volume.format.simulated));
    if (!plot_.empty()) output.wrote("plot", plot_);
    put_seconds(output, read_s, "fuse", making_s - read_s, writing.seconds());
  }

  Path input_, output_, ecg_path_, beats_path_, certainty_, plot_;
  EcgInput ecg_;
  FusionSettings settings_;
  std::optional<FusionMethod> method_;
  std::optional<Vec3> size_;
  std::optional<std::size_t> scan_;
  bool store_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_fuse_command() { return std::make_unique<FuseCommand>(); }

}  // namespace cavum
