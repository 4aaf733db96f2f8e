#include "benchmarks/window.h"

#include <benchmark/benchmark.h>

#include <QAction>
#include <QApplication>
#include <QLabel>
#include <QTest>

#include "benchmarks/timed.h"
#include "cavum/simulation/shapes.h"
#include "cavum/ui/main_window.h"
#include "cavum/ui/run_window.h"
#include "cavum/workflows/examples.h"

namespace cavum {
namespace {

std::vector<double> timed_window(const Scratch& scratch, const char* task) {
  return timed(scratch, fmt::format("'{}' --time-window {}",
                                    std::filesystem::read_symlink("/proc/self/exe").string(), task));
}

void settle(Workbench& workbench) {
  QApplication::processEvents();
  while (workbench.job().busy() || (workbench.document() != nullptr && workbench.document()->measuring()))
    QApplication::processEvents(QEventLoop::WaitForMoreEvents);
}

/// Prints the seconds until the exam is drawn with its volume, and the mean from an edit to the new volume.
void open_and_edit(MainWindow& window) {
  QElapsedTimer clock;
  clock.start();
  window.workbench().open({"long.cavum"});
  settle(window.workbench());
  window.repaint();
  fmt::print("{} ", real(clock.elapsed()) / 1000);

  constexpr int edits = 20;
  qint64 waited_ms = 0;
  for (int edit = 0; edit < edits; ++edit) {
    QTest::qWait(300);
    clock.restart();
    window.workbench().document()->edit("Move point",
                                        [](Exam& changed) { changed.outlines.at(4).points_px[0].x += 0.1; });
    settle(window.workbench());
    waited_ms += clock.elapsed();
  }
  fmt::print("{} ", real(waited_ms) / 1000 / edits);
}

void open_exam_of_2000_frames(benchmark::State& state) {
  const Scratch scratch;
  change_exam(scratch / "long.cavum", [](ExamFile& file, Exam& exam) {
    add_simulated_scan(
        file, exam, stomach_shape(450), 5,
        {.scan = {.proximal_frames = 800, .distal_frames = 1200, .width_px = 640, .height_px = 480}});
  });
  while (state.KeepRunning()) {
    const std::vector<double> figures = timed_window(scratch, "edit");
    state.SetIterationTime(figures.at(0));
    state.counters["edit_to_volume_ms"] = 1000 * figures.at(1);
    state.counters["peak_MB"] = figures.at(3) / 1024;
  }
}
BENCHMARK(open_exam_of_2000_frames)->UseManualTime()->Iterations(3);

void draw_the_demos_curve(MainWindow& window) {
  window.findChild<QAction*>("open_demo")->trigger();
  while (window.findChild<QLabel*>("t50") == nullptr)
    QApplication::processEvents(QEventLoop::WaitForMoreEvents);
  window.repaint();
}

/// From starting the process to its end, for a user who has never run Cavum.
void launch_to_the_demos_curve(benchmark::State& state) {
  while (state.KeepRunning()) state.SetIterationTime(timed_window(Scratch(), "demo").at(0));
}
BENCHMARK(launch_to_the_demos_curve)->UseManualTime()->Iterations(5);

constexpr std::array tour{"open_demo",   "show_outline",  "next_frame",     "show_volume",
                          "reconstruct", "show_emptying", "show_calibrate", "open_simulated_cohort",
                          "open_heart",  "fuse",          "open_ct",        "rehearse",
                          "trigger"};

/// Prints, for each step, the seconds until it has ended and the longest that the window did not answer.
void take_the_tour(MainWindow& window) {
  QElapsedTimer silence, step;
  qint64 longest_ms = 0;
  QTimer pulse;
  QObject::connect(&pulse, &QTimer::timeout, [&] { longest_ms = std::max(longest_ms, silence.restart()); });
  pulse.start(2);
  for (const char* name : tour) {
    longest_ms = 0;
    silence.start();
    step.start();
    window.findChild<QAction*>(name)->trigger();
    settle(window.workbench());
    fmt::print("{} ", real(step.elapsed()) / 1000);
    QTest::qWait(1500);
    fmt::print("{} ", longest_ms);
  }
}

/// The first tour of a new user, and the second, when the examples and Mesa's shaders are on disk.
void pauses_of_the_window(benchmark::State& state) {
  const Scratch scratch;
  if (state.range(0) == 2) timed_window(scratch, "tour");
  while (state.KeepRunning()) {
    const std::vector<double> figures = timed_window(scratch, "tour");
    std::string label;
    for (std::size_t i = 0; i < tour.size(); ++i)
      label += fmt::format("\n  {:22}{:6.2f} s, longest pause {:4} ms", tour.at(i), figures.at(2 * i),
                           figures.at(2 * i + 1));
    state.SetLabel(label);
  }
}
BENCHMARK(pauses_of_the_window)->Arg(1)->Arg(2)->Iterations(1);

}  // namespace

std::optional<int> run_timed_window(int count, char** arguments) {
  if (count != 3 || arguments[1] != std::string_view("--time-window")) return std::nullopt;
  const std::map<std::string, void (*)(MainWindow&)> tasks{
      {"edit", open_and_edit}, {"demo", draw_the_demos_curve}, {"tour", take_the_tour}};
  const auto task = tasks.at(arguments[2]);
  prepare_application();
  const QApplication application(count, arguments);
  MainWindow window;
  window.show();
  if (!QTest::qWaitForWindowExposed(&window)) return 1;
  task(window);
  return 0;
}

}  // namespace cavum
