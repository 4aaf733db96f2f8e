#pragma once

#include "cavum/document/records.h"
#include "command.h"

namespace cavum {

// One file each. cli.cpp lists them with their names.
std::unique_ptr<Subcommand> make_agreement_command();
std::unique_ptr<Subcommand> make_antrum_command();
std::unique_ptr<Subcommand> make_batch_command();
std::unique_ptr<Subcommand> make_calibrate_command();
std::unique_ptr<Subcommand> make_demo_command();
std::unique_ptr<Subcommand> make_edit_command();
std::unique_ptr<Subcommand> make_emptying_command();
std::unique_ptr<Subcommand> make_export_command();
std::unique_ptr<Subcommand> make_import_command();
std::unique_ptr<Subcommand> make_info_command();
std::unique_ptr<Subcommand> make_outline_command();
std::unique_ptr<Subcommand> make_record_command();
std::unique_ptr<Subcommand> make_report_command();
std::unique_ptr<Subcommand> make_simulate_command();
std::unique_ptr<Subcommand> make_volume_command();

// Parts that several share.

/// --model, --window and --retention.
class FitChoices {
 public:
  void declare(Options& options);
  /// `fit`, with what the user asked for instead.
  FitOptions over(FitOptions fit) const;

 private:
  std::optional<std::string> model_;
  std::optional<Interval> window_;
  std::optional<std::vector<double>> retention_;
};

/// Adds `scans`, and a table of them.
void put_volumes(Output& output, const Exam& exam, const ExamVolumes& volumes);

/// Adds `records` and `cohort`.
void put_cohort(Output& output, const Cohort& cohort);

/// The scan with this number, as `cavum info` lists them. Throws InputError if there is none.
Id scan_numbered(const Exam& exam, std::size_t number);

}  // namespace cavum
