#include "cavum/acquisition/recorder.h"
#include "cavum/acquisition/rotary_recorder.h"
#include "cavum/core/text.h"
#include "cavum/devices/device.h"
#include "cavum/workflows/fusing.h"
#include "cavum/workflows/importing.h"
#include "subcommands.h"
#include "waiting.h"

namespace cavum {
namespace {

class RecordHeartCommand : public Subcommand {
  void declare(Options& options) override {
    options.text("URL", url_, "The rotating probe's server, as igtl://HOST:PORT");
    options.path("-o,--output", exam_, "The exam. One that exists gets a new scan");
    options.require("--output");
    options.number("--seconds", into(seconds_), {0.1, 600}, "Default: 10");
    options.number("--patience", into(patience_s_), {0.1, 1e6},
                   "Give up after this many seconds without a frame (default: 15)");
  }

  /// Empty if none come in time, or the user interrupts.
  std::vector<RotaryFrame> next_frames(RotaryFeed& feed) const {
    std::vector<RotaryFrame> frames;
    const double start_s = now_s();
    LiveRun::wait_until([&] {
      return now_s() > start_s + 0.2 && (!(frames = feed.take()).empty() || now_s() > start_s + patience_s_);
    });
    return frames;
  }

  void run(Output& output) override {
    const LiveRun live;
    RotaryFeed feed(url_);
    std::vector<RotaryFrame> frames = next_frames(feed);
    if (frames.empty())
      throw InputError(fmt::format("{}: No frame came. {}", url_,
                                   feed.problem().substr(0, feed.problem().find(" Trying again"))));
    Id scan = 0;
    change_exam(exam_, [&](ExamFile&, Exam& exam) { scan = add_scan(exam, {}); });
    ExamFile file(exam_, ExamFile::Access::write);
    RotaryRecorder recorder(file, scan, feed.simulated());
    for (; !frames.empty(); frames = next_frames(feed)) {
      recorder.add(frames);
      if (recorder.seconds() >= seconds_) break;
    }
    keep_recordings(file, std::array{*recorder.recorded()});
    if (recorder.seconds() < seconds_)
      output.findings.push_back({"recording-ended-early", Severity::check,
                                 fmt::format("Recording ended after {:.1f} s.", recorder.seconds())});
    output.json = {
        {"frames", recorder.sweep().frames.size()}, {"dropped", recorder.dropped()}, {"scan", scan}};
    output.line("Recorded {} in {:.1f} s: {} dropped.", counted(recorder.sweep().frames.size(), "frame"),
                recorder.seconds(), recorder.dropped());
    try {
      const std::vector<Beat> beats = beats_between(peaks_of(*recorder.recorded()));
      if (const auto rotation = Rotation::measured(recorder.sweep().frames))
        output.warn(sampling_of(recorder.sweep(), *rotation, beats).findings);
    } catch (const InputError& error) {
      output.findings.push_back({"no-beats", Severity::unusable, error.what()});
    }
    output.wrote("exam", exam_);
  }

  std::string url_;
  Path exam_;
  double seconds_ = 10, patience_s_ = 15;
};

}  // namespace

std::unique_ptr<Subcommand> make_record_heart_command() { return std::make_unique<RecordHeartCommand>(); }

}  // namespace cavum
