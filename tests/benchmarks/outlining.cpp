#include <benchmark/benchmark.h>

#include "benchmarks/timed.h"
#include "cavum/acquisition/acquiring.h"
#include "cavum/outlining/outliner.h"
#include "cavum/simulation/scan.h"
#include "cavum/simulation/shapes.h"
#include "cavum/workflows/commands.h"
#include "cavum/workflows/importing.h"

namespace cavum {
namespace {

void one_click_outline(benchmark::State& state, OutlinerMethod method) {
  const SimulatedSweep sweep = simulate_scan(stomach_shape(450), {.width_px = 800, .height_px = 600})[0];
  const Image image = sweep.render(10);
  const Clicks clicks{centroid(sweep.walls_px(10).at(0))};
  const auto outliner = method == OutlinerMethod::learned ? learned_outliner() : radial_outliner();
  while (state.KeepRunning())
    benchmark::DoNotOptimize(outliner->find(image, sweep.sweep.region, clicks, WallSide::inner));
}
BENCHMARK_CAPTURE(one_click_outline, learned, OutlinerMethod::learned)->UseRealTime()->MinWarmUpTime(0.3);
BENCHMARK_CAPTURE(one_click_outline, radial, OutlinerMethod::radial)->UseRealTime();

/// The rehearsal's 330 frames, to the far end and back, from the program's start to the volume.
void one_click_to_volume(benchmark::State& state) {
  const Scratch scratch;
  const Playback playback = simulated_playback(stomach_shape(400), {500, 400}, {});
  const auto played = [last = playback.pictures.size() - 1](std::size_t frame) {
    return std::min(frame % (2 * last), 2 * last - frame % (2 * last));
  };
  Sweep sweep = playback.sweep;
  sweep.frames.resize(330);
  for (std::size_t frame = 0; frame < sweep.frames.size(); ++frame)
    sweep.frames[frame] = playback.sweep.frames[played(frame)];
  change_exam(scratch / "e.cavum", [&](ExamFile& file, Exam& exam) {
    const Id pictures = file.add_pictures(
        {sweep, [&, frame = std::size_t{0}]() mutable { return *playback.pictures[played(frame++)]; }});
    add_sweep(exam, {add_scan(exam, 5), pictures, std::make_shared<const Sweep>(sweep)});
  });
  const double idle_kb = timed(scratch, CAVUM_PROGRAM " info e.cavum > /dev/null").at(1);
  while (state.KeepRunning()) {
    const std::vector<double> run =
        timed(scratch, CAVUM_PROGRAM " outline e.cavum --frame 25 --middle --carry --json > result");
    state.SetIterationTime(run.at(0));
    state.counters["more_MB"] = (run.at(1) - idle_kb) / 1000;
  }
  const std::string result = read_bytes(scratch / "result");
  state.counters["ml"] = std::stod(result.substr(result.find(':', result.find("proposed_volume_ml")) + 1));
}
BENCHMARK(one_click_to_volume)->UseManualTime()->Iterations(3);

}  // namespace
}  // namespace cavum
