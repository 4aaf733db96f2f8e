#include "cavum/core/random.h"
#include "support/checks.h"
#include "support/sweeps.h"

namespace cavum {
namespace {

using enum ReconstructionMethod;

TEST(Map, HasTheGradientOfItsEnergy) {
  const RayleighSweep phantom = rayleigh_sweep([](Vec3) { return 3000; }, 10, 14, 9);
  const std::array sweeps{source_of(phantom)};
  const Grid grid{{6, 5, 5}, translation({-5.5, -5.5, -5.5}) * scaling({2.3, 2.9, 2.9})};
  Random random(1);
  std::vector<float> f(grid.voxels());
  for (float& value : f) value = static_cast<float>(random.uniform(2000, 5000));
  constexpr double alpha = 2e-7;
  const MapEnergy energy = map_energy(sweeps, grid, f, alpha);
  for (std::size_t node = 0; node < f.size(); node += 7) {
    std::vector<float> above = f, below = f;
    above[node] += 40;
    below[node] -= 40;
    const double slope =
        (map_energy(sweeps, grid, above, alpha).value - map_energy(sweeps, grid, below, alpha).value) / 80;
    EXPECT_NEAR(energy.gradient[node], slope, 5e-6) << node;
  }
  // The entropy of a Rayleigh variable, with Euler's constant.
  std::ranges::fill(f, 3000.0F);
  EXPECT_NEAR(map_energy(sweeps, grid, f, alpha).value / (14 * 14 * 9),
              1 + std::log(1500) / 2 + std::numbers::egamma / 2, 0.05);
}

TEST(Map, MeetsThePapersFiguresOnTheCube) {
  const RayleighSweep cube = speckled_cube(7);
  const std::array sweeps{source_of(cube)};
  double best_db = 0;
  for (const auto method : {nlmap_ss, nlmap_ms, lmap_ss, lmap_ms, iirmap, edge_map}) {
    const Reconstruction result =
        reconstruct(sweeps, {.method = method, .speckle = Speckle::rayleigh, .spacing_mm = Vec3{2, 2, 2}});
    ASSERT_THAT(result.volume.grid().size, ElementsAre(64, 64, 64));
    const auto [snr_db, bias_percent] = score_of(result.volume, cube);
    EXPECT_GE(snr_db, method == edge_map ? 24 : 17) << name_of(method);
    EXPECT_LT(std::abs(bias_percent), 2) << name_of(method);
    if (method == edge_map) continue;
    best_db = std::max(best_db, snr_db);
    EXPECT_LT(result.energies.back(), result.energies.front());
    EXPECT_TRUE(method == iirmap || std::ranges::is_sorted(result.energies, std::greater()))
        << name_of(method);
  }
  EXPECT_GE(best_db, 20);
}

TEST(Map, GivesTheExpectedGreyOfLogCompressedSpeckle) {
  const auto f = [](Vec3 p) { return distance(p, {24, 24, 24}) < 15 ? 4000.0 : 100.0; };
  const auto expected = [&](Vec3 p) { return 60 + 15 * (std::log(2 * f(p)) - std::numbers::egamma); };
  Random random(5);
  const std::array sweeps{painted_sweep(96, 0.5, parallel_poses(60, 0.8), [&](Vec3 p, Vec2) {
    return 60 + 15 * std::log(-2 * f(p) * std::log(random.uniform(1e-9, 1)));
  })};
  std::map<ReconstructionMethod, double> errors;
  for (const auto method : {linear, nlmap_ss, nlmap_ms, lmap_ss, lmap_ms, iirmap, edge_map}) {
    const VoxelVolume volume = reconstruct(sweeps, {.method = method}).volume;
    std::vector<double> misses(4000);
    for (double& miss : misses) {
      const Vec3 p{random.uniform(2, 45), random.uniform(2, 45), random.uniform(2, 45)};
      miss = VoxelProbe(volume)(p).value() - expected(p);
    }
    EXPECT_NEAR(mean(misses), 0, 0.7) << name_of(method);
    errors[method] = standard_deviation(misses);
  }
  EXPECT_EQ(std::ranges::min_element(errors, {}, [](const auto& row) { return row.second; })->first,
            edge_map);
}

TEST(Map, CopesWithBlackAndWithFlatPictures) {
  for (const double grey : {0, 77}) {
    const std::array sweeps{painted_sweep(12, 1, parallel_poses(6, 2), [=](Vec3, Vec2) { return grey; })};
    for (const auto method : {nlmap_ss, nlmap_ms, lmap_ss, lmap_ms, iirmap, edge_map}) {
      for (const Speckle speckle : {Speckle::log, Speckle::rayleigh}) {
        const Reconstruction result = reconstruct(sweeps, {method, speckle});
        const double expected = speckle == Speckle::log ? grey : grey * std::sqrt(pi) / 2;
        EXPECT_THAT(result.volume.bytes, testing::Each(std::lround(expected)))
            << name_of(method) << name_of(speckle);
        EXPECT_TRUE(
            std::ranges::all_of(result.energies, [](double energy) { return std::isfinite(energy); }));
      }
    }
  }
}

}  // namespace
}  // namespace cavum
