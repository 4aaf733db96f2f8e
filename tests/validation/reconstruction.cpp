#include "cavum/core/random.h"
#include "cavum/core/stopwatch.h"
#include "cavum/reconstruction/threshold.h"
#include "support/spine.h"
#include "validation/experiment.h"

namespace cavum {
namespace {

using enum ReconstructionMethod;

void validate_cube(Results& results) {
  const RayleighSweep cube = speckled_cube();
  // Two other phantoms show whether a method merely suits flat faces along the axes.
  const RayleighSweep waves = rayleigh_sweep(
      [](Vec3 p) { return 3000 + 2000 * std::sin(p.x / 9) * std::cos(p.y / 13 + p.z / 7); }, 126, 128, 100);
  const RayleighSweep balls = rayleigh_sweep(
      [](Vec3 p) {
        return distance(p, {-25, 10, 0}) < 22                                    ? 400
               : distance(p, {25, -9, 14}) < 16 || distance(p, {5, 35, -30}) < 7 ? 7000
                                                                                 : 2500;
      },
      126, 128, 100);
  const std::array sources{source_of(cube), source_of(waves), source_of(balls)};
  const std::map<ReconstructionMethod, const char*> published{{nlmap_ss, "20.1; 8000.8; 64; 1535"},
                                                              {nlmap_ms, "18.2; 7999.5; 17; 403"},
                                                              {lmap_ss, "19.2; 8000.8; 36; 298"},
                                                              {lmap_ms, "16.6; 8002.5; 9; 114"},
                                                              {iirmap, "20.4; 8020.1; 8; 22"}};
  results.table("Sanches et al.'s table 1",
                {"Method", "SNR (dB)", "Bias (%)", "Energy (thousands)", "Iterations", "Seconds",
                 "The paper: dB; energy; iterations; s", "Waves (dB)", "Balls (dB)"});
  for (const auto method : {linear, nlmap_ss, nlmap_ms, lmap_ss, lmap_ms, iirmap, edge_map}) {
    const auto made = [&](std::size_t source) {
      return reconstruct(std::span(sources).subspan(source, 1),
                         {.method = method, .speckle = Speckle::rayleigh, .spacing_mm = Vec3{2, 2, 2}});
    };
    const Stopwatch clock;
    const Reconstruction result = made(0);
    const double seconds = clock.seconds();
    std::vector<float> f = values_of(result.volume);
    for (float& value : f) value *= static_cast<float>(value * 2 / pi);
    const auto [snr_db, bias_percent] = score_of(result.volume, cube);
    const bool papers = published.contains(method);
    results.row(
        {name_of(method),
         Results::judged(snr_db,
                         method == edge_map ? 24
                         : papers           ? 17
                                            : 0,
                         99, 1),
         fmt::format("{:+.1f}", bias_percent),
         papers ? fmt::format(
                      "{:.1f}",
                      map_energy(std::span(sources).first(1), result.volume.grid(), f, result.alpha).value /
                          1000)
                : "",
         papers ? std::to_string(result.energies.size() - 1) : "", fmt::format("{:.2f}", seconds),
         papers ? published.at(method) : "", fmt::format("{:.1f}", score_of(made(1).volume, waves).snr_db),
         fmt::format("{:.1f}", score_of(made(2).volume, balls).snr_db)});
  }
}

void validate_sphere(Results& results) {
  Random random(11);
  const Transform first = random.pose(30);
  const Vec3 centre = first(Vec3{31.3, 29.1, 30.4});
  const auto speckled = [&](Vec3 p, Vec2) {
    return (distance(p, centre) < 22 ? 60 : 160) + 15 * std::log(-std::log(random.uniform(1e-9, 1)));
  };
  const std::array sweeps{painted_sweep(200, 0.3, parallel_poses(75, 0.8, first), speckled)};
  results.table("A speckled sphere by edge-map", {"Spacing (mm)", "Volume error (%)", "Centre error (mm)"});
  for (const double mm : {0.5, 1.0, 2.0}) {
    const Mesh ball = threshold_surface(reconstruct(sweeps, {.spacing_mm = Vec3{mm, mm, mm}}).volume, 0,
                                        {110 - 15 * std::numbers::egamma, Side::darker, centre})
                          .mesh;
    results.row({fmt::to_string(mm),
                 Results::judged(100 * (volume_ml(ball) / (4 * pi * std::pow(2.2, 3) / 3) - 1), -2, 2),
                 Results::judged(distance(principal_frame(ball.vertices).origin, centre), 0, 0.25)});
  }
}

}  // namespace

void validate_reconstruction(Results& results) {
  validate_cube(results);
  validate_sphere(results);
}

void validate_spine(Results& results) {
  if (!std::filesystem::exists(real_data("tracked/spine-plus-nearest-mean.mha"))) return;
  const SweepSource spine = spine_sweep();
  results.table("The real spine sweep", {"Method", "Correlation with PLUS's nearest",
                                         "Left-out frames: RMS (grey levels)", "Within the echoes"});
  for (const auto method : {nearest, linear, nlmap_ss, lmap_ss, iirmap, edge_map}) {
    const auto [whole, echoes] = left_out_error(spine, method);
    results.row(
        {name_of(method),
         method == nearest ? Results::judged(correlation_with_plus(spine_volume(spine, method)), 0.998, 1, 4)
                           : "",
         Results::judged(whole, 0, method == edge_map ? 17.8 : 99, 1), fmt::format("{:.1f}", echoes)});
  }
}

}  // namespace cavum
