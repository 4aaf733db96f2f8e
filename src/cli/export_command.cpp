#include "cavum/document/exam_tables.h"
#include "cavum/document/ventricles.h"
#include "subcommands.h"

namespace cavum {
namespace {

class ExportCommand : public Subcommand {
  void declare(Options& options) override {
    options.path("EXAM", exam_, "The exam");
    options.path("-o,--output", table_, "The table: .csv, .tsv or .xlsx");
    options.require("--output");
    options.choice(
        "--what", [this](const std::string& name) { what_ = name; },
        {"volumes", "outlines", "measurements", "ventricle"}, "Default: volumes");
    options.integer("--scan", into(scan_), {1, 1e9}, "For outlines: the scan, if there are several");
    fit_.declare(options);
  }

  void run(Output& output) override {
    const ExamFile file(exam_, ExamFile::Access::read);
    const Exam exam = file.load();
    if (what_ == "outlines" && !scan_ && exam.scans.size() > 1)
      throw UsageError("Outlines are exported one scan at a time: give --scan.");
    const OutputTable table = about(exam_.string(), [&] {
      if (what_ == "ventricle")
        return ventricle_table(measure_ventricles(file, exam, output.warnings, output.progress));
      if (what_ == "measurements") return measurement_table(exam);
      if (what_ == "outlines")
        return outline_table(
            exam, scan_numbered(exam, scan_.value_or(exam.scans.empty() ? 1 : exam.scans.begin()->first)));
      return volume_table(exam, decode_text(plain_name(exam_)),
                          measure_exam(exam, &file, {}, output.progress), fit_.over(exam.details.fit),
                          output.warnings);
    });
    write_table(table_, table);
    output.json["rows"] = table.rows.size();
    output.wrote("table", table_);
  }

  Path exam_, table_;
  std::string what_ = "volumes";
  std::optional<std::size_t> scan_;
  FitChoices fit_;
};

}  // namespace

std::unique_ptr<Subcommand> make_export_command() { return std::make_unique<ExportCommand>(); }

}  // namespace cavum
