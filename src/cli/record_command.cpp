#include "cavum/acquisition/recorder.h"
#include "cavum/calibration/tracking_monitor.h"
#include "cavum/core/text.h"
#include "cavum/workflows/commands.h"
#include "cavum/workflows/importing.h"
#include "subcommands.h"
#include "waiting.h"

namespace cavum {
namespace {

class RecordCommand : public Subcommand {
  void declare(Options& options) override {
    options.text("--tracker", feed_.tracker_url, "bird:///dev/PORT, fastrak:///dev/PORT or igtl://HOST:PORT");
    options.text("--video", feed_.video_url, "igtl://HOST:PORT or camera:NAME");
    options.path("-o,--output", exam_, "The exam. One that exists is added to");
    for (const char* name : {"--tracker", "--video", "--output"}) options.require(name);
    options.path("--config", config_, "The probe's calibration, as a PLUS configuration");
    options.number("--lag", into(feed_.tracker_lag_s), {-1, 1},
                   "The tracker's lag in seconds, from calibrate temporal");
    options.number("--seconds", into(seconds_), {0, 1e6}, "Stop after this long (default: at Ctrl+C)");
    options.integer("--frames", into(frames_), {1, 1e9}, "Stop after this many frames");
    options.number("--patience", into(patience_s_), {0.1, 1e6},
                   "Give up after this many seconds without a picture (default: 15)");
    options.number("--minute", into(minute_), {-1440, 1e4}, "The new scan's time after the meal");
    options.integer("--scan", into(scan_), {1, 1e9}, "Add to this scan instead of a new one");
  }

  /// Tells of each problem as it arises, and returns the seconds since the last picture.
  double watch(const LiveFeed& feed, Output& output) {
    std::vector<std::string> now = feed.problems();
    if (const auto frame = feed.latest()) {
      last_picture_s_ = now_s();
      std::ranges::transform(frame->frame.faults, std::back_inserter(now), advice_on);
    }
    for (const std::string& problem : now) {
      if (std::ranges::count(told_, problem) == 0) output.alert(problem);
    }
    for (const std::string& problem : feed.problems()) {
      if (std::ranges::count(output.findings, problem, &Finding::message) == 0)
        output.findings.push_back({"device-problem", Severity::check, problem});
    }
    told_ = now;
    return now_s() - last_picture_s_;
  }

  void await_pictures(const LiveFeed& feed) const {
    const double start_s = now_s();
    const auto tracked = [&] { return feed.latest() && feed.latest()->frame.reference_from_probe; };
    // A serial tracker takes a few seconds to reset.
    LiveRun::wait_until([&] {
      return tracked() || now_s() > start_s + (feed.latest() ? std::min(6.0, patience_s_) : patience_s_);
    });
    if (feed.latest()) return;
    const std::vector<std::string> problems = feed.problems();
    throw InputError(fmt::format("{}: No picture came. {}", feed_.video_url,
                                 problems.empty()
                                     ? "Check that the source sends images."
                                     : problems[0].substr(0, problems[0].find(" Trying again"))));
  }

  void run(Output& output) override {
    if (!config_.empty()) feed_.config = read_plus_config(config_);
    feed_.keep_lead_in = true;  // or what arrives while the exam is being made would be lost
    const LiveRun live;
    LiveFeed feed(feed_);
    await_pictures(feed);
    Id scan = 0;
    change_exam(exam_, [&](ExamFile&, Exam& exam) {
      scan = scan_ ? scan_numbered(exam, *scan_) : add_scan(exam, minute_);
    });

    ExamFile file(exam_, ExamFile::Access::write);
    Recorder recorder(feed, file, scan, fmt::format("sweep {}", file.load().sweeps_of(scan).size() + 1),
                      frames_);
    const double end_s = (last_picture_s_ = now_s()) + seconds_;
    LiveRun::wait_until([&] {
      return watch(feed, output) > patience_s_ || now_s() > end_s || recorder.frames() >= frames_ ||
             recorder.failed();
    });
    if (now_s() - last_picture_s_ > patience_s_)
      output.findings.push_back(
          {"images-stopped", Severity::check, "Recording ended because the pictures stopped."});
    const Recorded recorded = recorder.finish();
    if (recorder.failed()) throw InputError(recorded.failure);
    keep_recordings(file, recorded.sweeps);

    std::size_t tracked = 0;
    for (const StoredSweep& stored : recorded.sweeps) tracked += stored.sweep->tracked_frames();
    output.json = {{"frames", recorded.frames},
                   {"dropped", recorded.dropped},
                   {"tracked_frames", tracked},
                   {"scan", scan}};
    output.warn(recorded.findings);
    output.line("Recorded {}: {} tracked, {} dropped.", counted(recorded.frames, "frame"), tracked,
                recorded.dropped);
    output.wrote("exam", exam_);
  }

  FeedSettings feed_;
  Path exam_, config_;
  double seconds_ = HUGE_VAL, patience_s_ = 15, last_picture_s_ = 0;
  std::size_t frames_ = SIZE_MAX;
  std::optional<double> minute_;
  std::optional<std::size_t> scan_;
  std::vector<std::string> told_;
};

}  // namespace

std::unique_ptr<Subcommand> make_record_command() { return std::make_unique<RecordCommand>(); }

}  // namespace cavum
