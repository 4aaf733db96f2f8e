
#include "cavum/core/text.h"
#include "cavum/workflows/importing.h"
#include "outlining.h"
#include "subcommands.h"

namespace cavum {
namespace {

class EditCommand : public Subcommand {
  void declare(Options& options) override {
    options.path("EXAM", path_, "The exam to change");
    for (auto& [name, help, member, value] : texts_) options.text(name, value, help);
    options.text("--patient-id", patient_id_, "The hospital's number of the subject, for DICOM");
    options.text("--accession", accession_, "And of the order");
    options.text("--meal", meal_, "What the meal was");
    options.number("--meal-ml", into(meal_ml_), {0, 5000}, "Its volume");
    options.numbers("--scan-minutes", into(scan_minutes_), 0, "MIN,...", "The protocol's scan times");
    options.flag("--thesis-protocol", thesis_, "Start from the meal and the scan times of Jong's thesis");
    fit_.declare(options);
    options.choice("--organ", organ_, "What was scanned");
    options.integer("--scan", into(scan_), {1, 1e9}, "The scan that the options below change (default: all)");
    options.number("--minute", into(minute_), {-1440, 1e4}, "Its time after the meal; needs --scan");
    options.text("--exclude", reason_, "Leave it out of the curve, for this reason; needs --scan");
    options.flag("--include", include_, "Put it back");
    options.text("--overrule", overruling_,
                 "Use its volume although that is unusable, for this reason; needs --scan");
    options.flag("--uphold", uphold_, "Take that back");
    options.choice("--method", method_, "Its volume method");
    options.path("--config", config_, "Calibrate its sweeps anew from this PLUS configuration");
    options.number("--pixel-size", into(pixel_mm_), {0.001, 10}, "In mm, for its pictures without poses");
    options.flag("--accept", accept_, "Accept its proposed outlines, where they are sure");
  }

  void change_details(ExamDetails& details) const {
    for (const auto& [name, help, member, value] : texts_) {
      if (value != unset) details.*member = value;
    }
    details.fit = fit_.over(details.fit);
    details.patient = renumbered(details.patient, patient_id_ == unset ? details.patient.id : patient_id_,
                                 accession_ == unset ? details.patient.accession : accession_);
    if (thesis_) details.protocol = thesis_protocol();
    if (meal_ != unset) details.protocol.meal = meal_;
    details.protocol.meal_ml = meal_ml_.value_or(details.protocol.meal_ml);
    details.protocol.scan_minutes = scan_minutes_.value_or(details.protocol.scan_minutes);
    details.organ = organ_.value_or(details.organ);
    if (const std::string fault = fault_in(details); !fault.empty()) throw UsageError(fault);
  }

  void change_scan(Exam& exam, Id id, Findings& findings) const {
    Scan& scan = exam.scans.at(id);
    if (minute_) scan.minute = minute_;
    if (include_) scan.excluded.clear();
    if (reason_ != unset) scan.excluded = reason_;
    scan.settings.method = method_.value_or(scan.settings.method);
    for (const Id sweep : config_.empty() ? std::vector<Id>{} : exam.sweeps_of(id))
      calibrate_sweep(exam, sweep, read_plus_config(config_), findings);
    for (const Id sweep : pixel_mm_ ? exam.sweeps_of(id) : std::vector<Id>{})
      scale_sweep(exam, sweep, *pixel_mm_);
    if (accept_) {
      settle_proposals(exam, id, Ruling::accept_if_sure);
      if (const std::size_t left = proposals_of(exam, id).size(); left > 0)
        findings.push_back(unsure_finding(left));
    }
    if (uphold_ || overruling_ != unset) scan.overruling.reset();
    if (overruling_ != unset) {
      scan.overruling = about(path_.string(), [&] {
        return overruling_of(measure_scan(exam, id, scan_input(exam, id)), overruling_);
      });
    }
  }

  void run(Output& output) override {
    if (!scan_ && (minute_ || reason_ != unset || overruling_ != unset))
      throw UsageError("--minute, --exclude and --overrule need --scan.");
    if (reason_.empty() || overruling_.empty()) throw UsageError("--exclude and --overrule take a reason.");
    about(path_.string(), [&] { open_for_reading(path_); });
    change_exam(path_, [&](ExamFile&, Exam& exam) {
      const Exam before = exam;
      change_details(exam.details);
      for (const Id id : scan_ ? std::vector{scan_numbered(exam, *scan_)} : exam.scans_in_order())
        change_scan(exam, id, output.findings);
      output.json["changed"] = exam != before;
      output.line("{} {}", exam != before ? "Changed" : "Nothing to change in", path_.string());
    });
  }

  /// No argument can hold a zero byte, so this tells an absent option from an empty one.
  inline static const std::string unset = std::string(1, '\0');

  struct Text {
    const char *name, *help;
    std::string ExamDetails::* member;
    std::string value = unset;
  };
  std::vector<Text> texts_{{"--subject", "The subject's name or code", &ExamDetails::subject},
                           {"--group", "The cohort's group", &ExamDetails::group},
                           {"--reader", "Who outlined it", &ExamDetails::reader},
                           {"--date", "YYYY-MM-DD", &ExamDetails::date},
                           {"--meal-time", "HH:MM", &ExamDetails::meal_time},
                           {"--notes", "Shown on the report", &ExamDetails::notes}};
  Path path_, config_;
  std::string meal_ = unset, reason_ = unset, overruling_ = unset, patient_id_ = unset, accession_ = unset;
  std::optional<double> meal_ml_, minute_, pixel_mm_;
  std::optional<std::vector<double>> scan_minutes_;
  std::optional<Organ> organ_;
  std::optional<VolumeMethod> method_;
  std::optional<std::size_t> scan_;
  FitChoices fit_;
  bool thesis_ = false, include_ = false, uphold_ = false, accept_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_edit_command() { return std::make_unique<EditCommand>(); }

}  // namespace cavum
