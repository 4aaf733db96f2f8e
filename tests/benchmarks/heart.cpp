#include <benchmark/benchmark.h>

#include "benchmarks/timed.h"
#include "cavum/core/stopwatch.h"
#include "cavum/formats/sequence.h"
#include "support/hearts.h"

namespace cavum {
namespace {

/// The same fusion in the obvious loops: one thread, one phase at a time, and the nearest beam for each
/// voxel.
void fuse_plainly(const RotaryScan& scan, std::vector<GreyImage> pictures, const FusionKernel& kernel,
                  VoxelVolume& volume) {
  const Sweep sweep = scan.sweep();
  const BeamRings rings(sweep, *Rotation::measured(sweep.frames), beats_between(true_peaks(scan)));
  for (GreyImage& picture : pictures) picture = blurred(picture, kernel.blur);
  constexpr int angles = 128;
  const int samples = sweep.format.width;
  const auto [nx, ny, nz] = volume.grid().size;
  for (int phase = 0; phase < volume.format.frames; ++phase) {
    GreyImage beams(samples, angles * rings.count());
    for (int row = 0; row < beams.height; ++row) {
      for (const auto& [frame, beam, weight] : rings.weights(row / angles, 360.0 * (row % angles) / angles,
                                                             real(phase) / volume.format.frames, kernel)) {
        for (int i = 0; i < samples; ++i)
          beams.at(i, row) += weight * pictures[frame].at(i, static_cast<int>(beam));
      }
    }
    for (int i = 0; i < nx * ny * nz; ++i) {
      const Vec3 p = volume.grid().position(i % nx, i / nx % ny, i / nx / ny);
      const auto sample = static_cast<int>(norm(p) / sweep.rotary->sample_spacing_mm),
                 ring = static_cast<int>(std::acos(p.z / (norm(p) + 1e-9)) /
                                         (rings.elevation_rad(1) - rings.elevation_rad(0)));
      if (sample >= samples || ring >= rings.count()) continue;
      const int angle = static_cast<int>((std::atan2(p.y, p.x) / (2 * pi) + 1) * angles) % angles;
      volume.frame(phase)[i] =
          static_cast<std::uint8_t>(std::clamp(beams.at(sample, ring * angles + angle), 0.0F, 255.0F));
    }
  }
}

void fuse_ten_seconds(benchmark::State& state) {
  const RotaryScan scan({.seconds = 10, .frames_per_s = 100});
  const Heart heart;
  const Scratch scratch;
  write_sequence(scratch / "heart.igs.mha", scan.recording(heart));
  write_table(scratch / "beats.csv", beats_table(scan.r_peaks_s()));
  const std::vector<GreyImage> pictures = grey_pictures(scan.recording(heart));
  while (state.KeepRunning()) {
    const Stopwatch fusing;
    Fusion fusion = fuse(scan.sweep(), pictures, true_peaks(scan), {.size = Index3{256, 256, 400}});
    state.SetIterationTime(fusing.seconds());
    const Stopwatch writing;
    std::vector<std::uint8_t> bytes(fusion.volume.bytes.size(), 1);
    benchmark::DoNotOptimize(bytes);
    state.counters["memory_write_s"] = writing.seconds();
    const Stopwatch plain;
    fuse_plainly(scan, pictures, fusion.kernel, fusion.volume);
    state.counters["plain_s"] = plain.seconds();
    const auto figures =
        timed(scratch, "'" CAVUM_PROGRAM
                       "' fuse heart.igs.mha --beats beats.csv --size 256,256,400 -o out.nrrd >log 2>&1");
    state.counters["with_files_s"] = figures.at(0);
    state.counters["MB"] = figures.at(1) / 1024;
  }
}
BENCHMARK(fuse_ten_seconds)->UseManualTime()->Iterations(1);

void measure_large_ventricle(benchmark::State& state) {
  const Heart heart;
  const VoxelVolume volume = simulate_echo_volume(heart, 20, heart.depth_mm() / 199);
  while (state.KeepRunning()) benchmark::DoNotOptimize(measure_ventricle(volume, true_clicks(heart)));
}
BENCHMARK(measure_large_ventricle)->UseRealTime()->Iterations(3);

}  // namespace
}  // namespace cavum
