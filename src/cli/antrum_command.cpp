#include "cavum/emptying/antrum.h"
#include "cavum/workflows/importing.h"
#include "subcommands.h"

namespace cavum {
namespace {

class AntrumCommand : public Subcommand {
  void declare(Options& options) override {
    options.number("--area", into(area_cm2_), {0, 1e6},
                   "The antrum's cross-section in cm2, lying on the right side");
    options.number("--age", into(age_years_), {0, 1e3}, "In years");
    options.require("--area");
    options.require("--age");
    options.path("-o,--output", exam_, "Add the estimate to this exam, as a scan");
    options.number("--minute", into(minute_), {-1440, 1e4}, "That scan's time after the meal");
  }

  void run(Output& output) override {
    const VolumeSummary volume = antral_volume(area_cm2_, age_years_);
    output.json = {{"volume_ml", volume.volume_ml}, {"method", volume.method}};
    output.findings = volume.findings;
    output.line("About {:.0f} ml", volume.volume_ml);
    if (exam_.empty()) return;
    change_exam(exam_,
                [&](ExamFile&, Exam& exam) { exam.scans.at(add_scan(exam, minute_)).entered = volume; });
    output.wrote("exam", exam_);
  }

  double area_cm2_ = 0, age_years_ = 0;
  std::optional<double> minute_;
  Path exam_;
};

}  // namespace

std::unique_ptr<Subcommand> make_antrum_command() { return std::make_unique<AntrumCommand>(); }

}  // namespace cavum
