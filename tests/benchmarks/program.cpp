#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <QApplication>
#include <QTest>

#include "benchmarks/timed.h"
#include "cavum/document/examples.h"
#include "cavum/simulation/shapes.h"
#include "cavum/ui/main_window.h"
#include "cavum/ui/run_window.h"
#include "support/files.h"

namespace cavum {
namespace {

constexpr std::string_view child_flag = "--time-window";

/// Runs in a process of its own, so that its memory is that of the window alone. Prints the seconds until the
/// exam is drawn with its volume, and the mean seconds from an edit to the new volume.
int time_window(const Path& exam, int count, char** arguments) {
  prepare_application();
  const QApplication application(count, arguments);
  MainWindow window;
  window.show();
  if (!QTest::qWaitForWindowExposed(&window)) return 1;
  const auto settle = [&] {
    QApplication::processEvents();
    while (window.workbench().document()->measuring())
      QApplication::processEvents(QEventLoop::WaitForMoreEvents);
  };
  QElapsedTimer clock;
  clock.start();
  window.workbench().open({exam});
  settle();
  window.repaint();
  fmt::print("{} ", real(clock.elapsed()) / 1000);

  constexpr int edits = 20;
  qint64 waited_ms = 0;
  for (int edit = 0; edit < edits; ++edit) {
    QTest::qWait(300);
    clock.restart();
    window.workbench().document()->edit("Move point",
                                        [](Exam& changed) { changed.outlines.at(4).points_px[0].x += 0.1; });
    settle();
    waited_ms += clock.elapsed();
  }
  fmt::print("{} ", real(waited_ms) / 1000 / edits);
  return 0;
}

void open_exam_of_2000_frames(benchmark::State& state) {
  const Scratch scratch;
  change_exam(scratch / "long.cavum", [](ExamFile& file, Exam& exam) {
    add_simulated_scan(
        file, exam, stomach_shape(450), 5,
        {.scan = {.proximal_frames = 800, .distal_frames = 1200, .width_px = 640, .height_px = 480}});
  });
  while (state.KeepRunning()) {
    const std::vector<double> figures =
        timed(scratch, fmt::format("'{}' {} long.cavum",
                                   std::filesystem::read_symlink("/proc/self/exe").string(), child_flag));
    state.SetIterationTime(figures.at(0));
    state.counters["edit_to_volume_ms"] = 1000 * figures.at(1);
    state.counters["peak_MB"] = figures.at(3) / 1024;
  }
}
BENCHMARK(open_exam_of_2000_frames)->UseManualTime()->Iterations(3);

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
  if (count == 3 && arguments[1] == cavum::child_flag)
    return cavum::time_window(arguments[2], count, arguments);
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  benchmark::Initialize(&count, arguments);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
