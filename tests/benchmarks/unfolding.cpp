#include <benchmark/benchmark.h>

#include "benchmarks/timed.h"
#include "cavum/formats/volumes.h"
#include "cavum/simulation/shapes.h"
#include "cavum/simulation/stomach_ct.h"

namespace cavum {
namespace {

void unfold_from_a_click(benchmark::State& state) {
  const Scratch scratch;
  const StomachCt ct = simulate_stomach_ct(stomach_shape(600),
                                           {.spacing_mm = {0.625, 0.625, 1}, .size = Index3{512, 512, 180}});
  write_volume(scratch / "ct.nrrd", ct.volume);
  while (state.KeepRunning()) {
    const auto figures =
        timed(scratch,
              fmt::format("'" CAVUM_PROGRAM "' unfold ct.nrrd --seed={},{},{} --picture wall.png >log 2>&1",
                          ct.seed_mm.x, ct.seed_mm.y, ct.seed_mm.z));
    state.SetIterationTime(figures.at(0));
    state.counters["MB"] = figures.at(1) / 1024;
  }
}
BENCHMARK(unfold_from_a_click)->UseManualTime()->Iterations(3);

}  // namespace
}  // namespace cavum
