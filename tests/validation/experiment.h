#pragma once

#include <fmt/format.h>

#include <iostream>

#include "cavum/formats/files.h"

namespace cavum {

/// Prints Markdown tables, and counts the targets that were missed.
class Results {
 public:
  explicit Results(Path plots) : plots_(std::move(plots)) {}

  const Path& plots() const { return plots_; }
  int missed() const { return missed_; }

  static void table(std::string_view title, const std::vector<std::string>& headings) {
    fmt::print("\n### {}\n\n", title);
    row(headings);
    row(std::vector<std::string>(headings.size(), "---"));
  }
  static void row(const std::vector<std::string>& cells) {
    std::cout << fmt::format("| {} |", fmt::join(cells, " | ")) << '\n' << std::flush;
  }

  /// A cell with `value`, marked if it lies outside the target.
  std::string judged(double value, double least, double most, int decimals = 2) {
    const bool met = value >= least && value <= most;
    missed_ += met ? 0 : 1;
    return fmt::format("{:.{}f}{}", value, decimals, met ? "" : " (target missed)");
  }

 private:
  Path plots_;
  int missed_ = 0;
};

// One function for each group of experiments. main.cpp lists them.
void validate_thesis_series(Results& results);
void validate_shapes(Results& results);
void validate_real_outlines(Results& results);
void validate_outlining(Results& results);
void validate_emptying(Results& results);
void validate_monitor(Results& results);
void validate_calibration(Results& results);
void validate_reconstruction(Results& results);
void validate_fusion(Results& results);
void validate_ventricle(Results& results);
void validate_unfolding(Results& results);

}  // namespace cavum
