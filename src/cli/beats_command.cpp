#include "cavum/core/text.h"
#include "cavum/workflows/fusing.h"
#include "subcommands.h"

namespace cavum {

void EcgInput::declare(Options& options) {
  options.integer("--channel", into(choices_.channel), {0, 1000}, "The ECG's signal or column, from 0");
  options.number("--rate", into(choices_.rate_hz), {1, 1e6}, "Samples a second, for a table without times");
  options.number("--ecg-shift", into(shift_s_), {-1e10, 1e10},
                 "Seconds to add to the times of the ECG or the beats");
}

Ecg EcgInput::read(const Path& path, Output& output) const {
  Ecg ecg = read_ecg(path, choices_, output.findings);
  ecg.start_s += shift_s_;
  return ecg;
}

std::vector<double> EcgInput::read_beats(const Path& path, Output& output) const {
  std::vector<double> peaks = read_beats_table(path, output.findings);
  for (double& time_s : peaks) time_s += shift_s_;
  return peaks;
}

namespace {

class BeatsCommand : public Subcommand {
  void declare(Options& options) override {
    options.path("ECG", path_, "A WFDB record (.hea), or a table of time_s and ecg_mv");
    options.path("-o,--output", table_, "Write the peaks as a table, to edit and give to \"fuse --beats\"");
    ecg_.declare(options);
  }

  void run(Output& output) override {
    require_distinct(table_, std::array{path_});
    const Ecg ecg = ecg_.read(path_, output);
    const std::vector<double> peaks = about(path_.string(), [&] { return find_r_peaks(ecg); });
    std::vector<double> lengths, irregular;
    for (const Beat& beat : beats_between(as_peaks(peaks))) {
      lengths.push_back(beat.end_s - beat.start_s);
      if (beat.verdict != BeatVerdict::used) irregular.push_back(beat.start_s);
    }
    const double rate = lengths.empty() ? 0 : 60 / quantile(lengths, 0.5);
    output.json = {{"r_peaks_s", peaks},
                   {"irregular_beats_s", irregular},
                   {"heart_rate_per_min", rate > 0 ? Json(rate) : Json()},
                   {"sampling_hz", ecg.rate_hz}};
    output.line("{} in {:.1f} s, at {:.0f} a minute. {} irregular.", counted(peaks.size(), "R peak"),
                ecg.end_s() - ecg.start_s, rate, counted(irregular.size(), "beat"));
    if (table_.empty()) return;
    write_table(table_, beats_table(peaks));
    output.wrote("table", table_);
  }

  Path path_, table_;
  EcgInput ecg_;
};

}  // namespace

std::unique_ptr<Subcommand> make_beats_command() { return std::make_unique<BeatsCommand>(); }

}  // namespace cavum
