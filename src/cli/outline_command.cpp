#include "cavum/core/text.h"
#include "cavum/document/assisting.h"
#include "cavum/document/importing.h"
#include "cavum/formats/file_kind.h"
#include "cavum/outlining/wall_finder.h"
#include "subcommands.h"

namespace cavum {
namespace {

class OutlineCommand : public Subcommand {
  void declare(Options& options) override {
    options.path("IMAGE", path_, "A picture, a sweep or an exam");
    options.numbers(
        "--seed", [this](const auto& at) { seed_ = {at[0], at[1]}; }, 2, "U,V",
        "A pixel in the lumen: column and row, from 0");
    options.require("--seed");
    options.integer("--frame", into(frame_), {0, 1e9}, "The frame, from 0");
    options.path("--config", config_, "The sweep's PLUS configuration");
    options.integer("--sweep", into(sweep_), {1, 1e9}, "The exam's sweep (default: its first)");
    options.flag("--carry", carry_, "Carry the outline through the exam's sweep");
    options.flag("--save", save_, "Store the outlines in the exam, as proposals");
    options.flag("--accept", accept_, "Store them as accepted, so that they count");
  }

  Polygon propose(Output& output, const Sweep& sweep, const Image& image) const {
    const Proposal proposal = WallFinder(image, sweep.region).propose(seed_);
    output.json = {
        {"points_px", Json::array()}, {"sure", proposal.sure}, {"seen_share", proposal.seen_share}};
    for (const Vec2& p : proposal.curve_px) output.json["points_px"].push_back({p.x, p.y});
    output.line("An outline of {:.0f} pixels in area; {:.0f} % of it lies on a visible wall.",
                std::abs(signed_area(proposal.curve_px)), 100 * proposal.seen_share);
    if (sweep.calibration) {
      const OutlineSize size = size_of(proposal.curve_px, *sweep.calibration);
      output.json.update({{"area_mm2", size.area_mm2}, {"circumference_mm", size.circumference_mm}});
      output.line("Area {:.2f} cm2, circumference {:.1f} mm.", size.area_mm2 / 100, size.circumference_mm);
    }
    if (!proposal.sure) output.warnings.emplace_back("The wall is unclear here. Check this outline closely.");
    return proposal.curve_px;
  }

  void outline_exam(Output& output, const ExamFile& file, Exam& exam) const {
    const Id sweep = sweep_numbered(exam, sweep_);
    require_picture(exam.sweep(sweep), frame_);
    const Polygon curve = propose(output, exam.sweep(sweep), file.picture(exam.sweeps.at(sweep), frame_));
    const Id first =
        add_outline(exam, {sweep, frame_}, control_points_for(exam.sweep(sweep), curve), Origin::one_click);
    if (carry_) {
      const Carried carried = carry(file, exam, first, output.progress);
      add_carried(exam, sweep, carried.curves_px);
      output.json["carried_frames"] = Json::array();
      for (const auto& [frame, unused] : carried.curves_px) output.json["carried_frames"].push_back(frame);
      output.json["unsure_frames"] = carried.unsure_frames;
      output.line("{}", describe(carried));
    }
    for (const Id id : proposals_of(exam, exam.sweeps.at(sweep).scan)) {
      if (accept_ && id >= first) accept_proposal(exam, id);
    }
  }

  void run(Output& output) override {
    about(path_.string(), [&] {
      if (kind_of(path_) == FileKind::exam) {
        if (save_ || accept_) {
          open_for_reading(path_);
          change_exam(path_, [&](ExamFile& file, Exam& exam) { outline_exam(output, file, exam); });
          return output.wrote("exam", path_);
        }
        const ExamFile file(path_, ExamFile::Access::read);
        Exam exam = file.load();
        return outline_exam(output, file, exam);
      }
      if (sweep_ || carry_ || save_ || accept_)
        throw UsageError("--sweep, --carry, --save and --accept need an exam: import the sweep first.");
      Warnings about_tracking;  // an outline in pixels needs neither poses nor a calibration
      const Recording recording =
          read_recording(path_, config_.empty() ? PlusConfig{} : read_plus_config(config_), about_tracking);
      require_picture(recording.sweep, frame_);
      for (std::size_t skipped = 0; skipped < frame_; ++skipped) recording.next_image();
      propose(output, recording.sweep, recording.next_image());
    });
  }

  Path path_, config_;
  Vec2 seed_;
  std::size_t frame_ = 0;
  std::optional<std::size_t> sweep_;
  bool carry_ = false, save_ = false, accept_ = false;
};

}  // namespace

Id sweep_numbered(const Exam& exam, std::optional<std::size_t> number) {
  const Id sweep = number ? static_cast<Id>(*number) : exam.sweeps.empty() ? 1 : exam.sweeps.begin()->first;
  if (!exam.sweeps.contains(sweep))
    throw InputError(fmt::format("There is no sweep {}. \"cavum info\" lists the sweeps.", sweep));
  return sweep;
}

void require_picture(const Sweep& sweep, std::size_t frame) {
  if (frame >= sweep.frames.size())
    throw InputError(
        fmt::format("There is no frame {}. Choose one from 0 to {}.", frame, sweep.frames.size() - 1));
  if (!sweep.frames[frame].has_image)
    throw InputError(fmt::format("Frame {} has no picture. Choose another.", frame));
}

std::unique_ptr<Subcommand> make_outline_command() { return std::make_unique<OutlineCommand>(); }

}  // namespace cavum
