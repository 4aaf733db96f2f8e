#include "cavum/report/plots.h"
#include "subcommands.h"

namespace cavum {
namespace {

class AgreementCommand : public Subcommand {
  void declare(Options& options) override {
    options.paths("INPUT", paths_, "Two readers' exams, folders or tables; or one, to compare two methods");
    options.choice("--first-method", methods_[0], "The volume method on the first side");
    options.choice("--second-method", methods_[1], "The volume method on the second side");
    options.path("--plot", plot_, "Write the Bland-Altman plot as .png, .svg or .pdf");
  }

  void run(Output& output) override {
    if (paths_.size() > 2 || (paths_.size() == 1 && methods_[0] == methods_[1])) {
      throw UsageError("Give two inputs, or one with two different methods.");
    }
    const std::array sides{ComparedSide{{paths_.front()}, methods_[0]},
                           ComparedSide{{paths_.back()}, methods_[1]}};
    const Comparison comparison = compare_sides(sides, output.progress);
    const Agreement& agreement = comparison.agreement;
    output.json = {{"first", comparison.names[0]},
                   {"second", comparison.names[1]},
                   {"pairs", agreement.pairs.size()},
                   {"bias_ml", agreement.bias},
                   {"bias_interval_ml", json_of(agreement.bias_interval)},
                   {"sd_ml", agreement.sd},
                   {"limits_ml", json_of(agreement.limits)}};
    output.findings = agreement.findings;
    output.line("{} minus {}:", comparison.names[1], comparison.names[0]);
    output.facts(facts_of(agreement));
    if (plot_.empty()) return;
    save_plot(plot_, agreement_plot(comparison));
    output.wrote("plot", plot_);
  }

  std::vector<Path> paths_;
  std::array<std::optional<VolumeMethod>, 2> methods_;
  Path plot_;
};

}  // namespace

std::unique_ptr<Subcommand> make_agreement_command() { return std::make_unique<AgreementCommand>(); }

}  // namespace cavum
