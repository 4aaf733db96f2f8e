#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "benchmarks/timed.h"
#include "benchmarks/window.h"
#include "cavum/simulation/shapes.h"
#include "cavum/workflows/examples.h"
#include "support/files.h"

namespace cavum {
namespace {

void batch_of_exams(benchmark::State& state) {
  const Scratch scratch;
  change_exam(scratch / "0.cavum", [](ExamFile& file, Exam& exam) {
    for (const double minute : {5, 15, 25})
      add_simulated_scan(file, exam, stomach_shape(500 - 11 * minute), minute,
                         {.scan = {.width_px = 125, .height_px = 100}});
  });
  for (int copy = 1; copy < state.range(0); ++copy)
    std::filesystem::copy(scratch / "0.cavum", scratch / fmt::format("{}.cavum", copy));
  while (state.KeepRunning()) {
    const std::vector<double> figures = timed(scratch, "'" CAVUM_PROGRAM "' batch . -o all.csv >log 2>&1");
    state.SetIterationTime(figures.at(0));
    state.counters["peak_MB"] = figures.at(1) / 1024;
  }
}
BENCHMARK(batch_of_exams)->Arg(20)->Arg(200)->UseManualTime()->Iterations(1);

}  // namespace
}  // namespace cavum

int main(int count, char** arguments) {
  if (const auto status = cavum::run_timed_window(count, arguments)) return *status;
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  benchmark::Initialize(&count, arguments);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
