#include <benchmark/benchmark.h>

#include "benchmarks/timed.h"
#include "cavum/core/stopwatch.h"
#include "cavum/reconstruction/ray_caster.h"
#include "cavum/reconstruction/threshold.h"
#include "support/spine.h"

// CAVUM_PLUS_RECONSTRUCTOR names PLUS's VolumeReconstructor, or a program with its arguments, to run by
// turns.
namespace cavum {
namespace {

/// The real spine sweep, passed over again and again with a slight drift.
SweepSource long_sweep(int passes) {
  SweepSource spine = spine_sweep();
  const std::vector<Frame> pass = std::exchange(spine.sweep.frames, {});
  for (int round = 0; round < passes; ++round) {
    for (Frame frame : pass) {
      frame.reference_from_probe->origin.y += 2.0 * round / passes;
      frame.time_s = real(spine.sweep.frames.size()) / 30;
      spine.sweep.frames.push_back(frame);
    }
  }
  return spine;
}

void write_long_sweep(const Scratch& scratch, const SweepSource& spine) {
  write_sequence(scratch / "long.igs.mha", {spine.sweep, spine.replay()});
  std::filesystem::copy(real_data("tracked/spine-config.xml"), scratch / "spine.xml");
}

struct Run {
  double seconds, peak_mb, pasting_seconds;
};

Run run_cavum(const Scratch& scratch, const std::string& method) {
  const auto figures = timed(
      scratch, fmt::format("'" CAVUM_PROGRAM
                           "' reconstruct long.igs.mha --config spine.xml --method {} -o ours.mha >log 2>&1",
                           method));
  return {figures.at(0), figures.at(1) / 1024, 0};
}

/// Without hole filling, which favours PLUS. Its pasting is the time beyond that of a run that pastes one
/// frame.
Run run_plus(const Scratch& scratch, const char* program, bool linear) {
  std::vector<Run> runs;
  for (const int skip : {1, 100'000}) {
    std::string xml = read_bytes(scratch / "spine.xml");
    const std::size_t from = xml.find("Interpolation=");
    scratch.write(
        "plus.xml",
        xml.replace(
            from, xml.find('>', from) - from,
            fmt::format(
                R"(Interpolation="{}" Optimization="FULL" CompoundingMode="MEAN" FillHoles="OFF" SkipInterval="{}")",
                linear ? "LINEAR" : "NEAREST_NEIGHBOR", skip)));
    const auto figures =
        timed(scratch,
              fmt::format(
                  "'{}' --config-file=plus.xml --source-seq-file=long.igs.mha --output-volume-file=plus.mha "
                  "--image-to-reference-transform=ImageToReference --disable-compression >log 2>&1",
                  program));
    runs.push_back({figures.at(0), figures.at(1) / 1024, 0});
  }
  return {runs[0].seconds, runs[0].peak_mb, runs[0].seconds - runs[1].seconds};
}

void reconstruct_long_sweep(benchmark::State& state, ReconstructionMethod method, int passes) {
  if (!std::filesystem::exists(real_data("tracked/spine-config.xml")))
    return state.SkipWithError("The real data is absent");
  const Scratch scratch;
  const SweepSource sweep = long_sweep(passes);
  write_long_sweep(scratch, sweep);
  const char* plus = passes < 100 ? std::getenv("CAVUM_PLUS_RECONSTRUCTOR") : nullptr;
  const auto add = [&](const char* name, double value) {
    state.counters[name] = {state.counters[name] + value, benchmark::Counter::kAvgIterations};
  };
  while (state.KeepRunning()) {
    const Run ours = run_cavum(scratch, name_of(method));
    state.SetIterationTime(ours.seconds);
    add("peak_MB", ours.peak_mb);
    if (plus == nullptr) continue;
    const Run theirs = run_plus(scratch, plus, method != ReconstructionMethod::nearest);
    add("plus_s", theirs.seconds);
    add("plus_MB", theirs.peak_mb);
    add("times_as_fast", theirs.seconds / ours.seconds);
    if (method == ReconstructionMethod::edge_map) continue;
    const Stopwatch clock;
    spine_volume(sweep, method);  // from frames in memory, with the filling of gaps
    const double megapixels = passes * 21 * 820 * 616e-6, pasting_s = clock.seconds();
    add("Mpixel_s", megapixels / pasting_s);
    add("plus_Mpixel_s", megapixels / theirs.pasting_seconds);
    add("pastes_times_as_fast", theirs.pasting_seconds / pasting_s);
  }
}
BENCHMARK_CAPTURE(reconstruct_long_sweep, nearest, ReconstructionMethod::nearest, 24)
    ->UseManualTime()
    ->Iterations(3);
BENCHMARK_CAPTURE(reconstruct_long_sweep, linear, ReconstructionMethod::linear, 24)
    ->UseManualTime()
    ->Iterations(2);
BENCHMARK_CAPTURE(reconstruct_long_sweep, edge_map, ReconstructionMethod::edge_map, 24)
    ->UseManualTime()
    ->Iterations(1);
BENCHMARK_CAPTURE(reconstruct_long_sweep, edge_map_tenfold, ReconstructionMethod::edge_map, 240)
    ->UseManualTime()
    ->Iterations(1);

void cast_rays(benchmark::State& state) {
  const RayleighSweep cube = speckled_cube();
  const VoxelVolume volume = reconstruct(std::array{source_of(cube)}, {.method = ReconstructionMethod::linear,
                                                                       .spacing_mm = Vec3{1, 1, 1} * 0.63})
                                 .volume;
  const RayCaster caster(volume, 0,
                         {RenderPreset::tissue, default_grey_scale(volume), natural_threshold(volume)});
  const auto pixels = static_cast<int>(state.range(0));
  const Sheet sheet =
      sheet_over(volume.grid().corners(), plane_through({}, normalized(Vec3{1, 2, 3})), pixels);
  while (state.KeepRunning()) benchmark::DoNotOptimize(caster.render(sheet, {}, pixels < 200 ? 2.5 : 1));
}
BENCHMARK(cast_rays)->Arg(160)->Arg(500)->UseRealTime();

}  // namespace
}  // namespace cavum
