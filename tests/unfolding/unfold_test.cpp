#include "cavum/formats/meshes.h"
#include "cavum/simulation/shapes.h"
#include "support/checks.h"
#include "support/stomach_ct.h"

namespace cavum {
namespace {

constexpr StomachCtOptions quick_ct{.spacing_mm = {1.2, 1.2, 1.5}, .fold_mm = 2};

void expect_faithful(const Mesh& lumen, const UnfoldSetup& setup) {
  const StomachCt ct = simulate_stomach_ct(lumen, quick_ct);
  const Unfolding made = unfold(ct.volume, lumen_at(ct.volume, ct.seed_mm), setup);
  const UnfoldingScore score = score_of(made, ct, lumen);
  EXPECT_GE(score.true_wall_percent, 98);
  EXPECT_GE(made.wall_shown_percent, 98);
  EXPECT_EQ(made.inverted_cells, 0);
  EXPECT_EQ(score.covered_twice, 0);
  EXPECT_EQ(score.markers_once + score.markers_cut, ct.markers_mm.size());
  EXPECT_EQ(score.other_spots, 0);
  EXPECT_LT(score.round_trip_mm, 0.5);
  EXPECT_GT(score.fold_mm, 1.3);
  EXPECT_THAT(made.volume_ml, WithinPercent(6, volume_ml(lumen)));  // so neither duct came along
}

TEST(Unfolding, ShowsTheWholeWallOnceWithItsFoldsAndMarkers) { expect_faithful(stomach_shape(600), {}); }

TEST(Unfolding, DoesSoByThePapersIteration) {
  expect_faithful(stomach_shape(450), {.solver = UnfoldSolver::paper, .interval_mm = 6});
}

TEST(Unfolding, DoesSoForAnAtlasStomach) {
  NEEDS_REAL_DATA("stomach/atlas-stomach.obj");
  expect_faithful(read_mesh(real_data("stomach/atlas-stomach.obj")), {});
}

TEST(Unfolding, OfABallKeepsItsAreaItsWallAndItsArcs) {
  const Mesh ball = ellipsoid({40, 40, 40});
  const StomachCt ct =
      simulate_stomach_ct(ball, {.fold_mm = 0, .wall_mm = 5, .markers = 0, .contrast = true});
  const Unfolding made =
      unfold(ct.volume, lumen_at(ct.volume, {}), {.cut_mm = {{0, 0, 40}, {0, 40, 0}, {0, 0, -40}}});
  EXPECT_THAT(made.area_cm2, WithinPercent(3, 4 * pi * 16));
  EXPECT_NEAR(made.plane.origin.y, -40, 2);
  const Vec2 middle = flat_place(made, {0, -40, 0});
  EXPECT_THAT(
      distance_on_wall(made, middle, flat_place(made, Vec3{0, -std::cos(0.5), std::sin(0.5)} * 40)).value(),
      WithinPercent(2, 20));
  EXPECT_FALSE(distance_on_wall(made, middle, {-50, -50}));
  const auto [x, y, z] = made.flat.grid().voxel_at({middle.x, middle.y, 0}).value();
  EXPECT_NEAR(made.maps.thickness_mm.at(x, y), 5, 0.6);
  const std::vector<float> values = values_of(made.flat);
  EXPECT_NEAR(values[made.flat.grid().index(x, y, z - 4)], 450, 50);
  EXPECT_NEAR(values[made.flat.grid().index(x, y, z + 9)], -100, 50);
  for (const Vec3& point : opened_wall(made, 1).vertices) ASSERT_NEAR(made.plane.height(point), 0, 0.01);
}

TEST(Unfolding, NeverInvertsOrOverlapsWhateverTheShapeOrTheCut) {
  std::uint64_t seed = 0;
  for (const auto kind :
       {ShapeKind::stomach, ShapeKind::sac, ShapeKind::grooved, ShapeKind::branched, ShapeKind::ring}) {
    const Mesh shape = random_shape(kind, 300, ++seed).mesh;
    const StomachCt ct = simulate_stomach_ct(shape, {.spacing_mm = {3, 3, 3}, .markers = 1});
    const std::vector<Vec3>& v = shape.vertices;
    for (const std::vector<Vec3>& cut :
         {std::vector<Vec3>(), {v[0], v[v.size() / 2], v[v.size() / 5], v.back(), v[0]}}) {
      const Unfolding made = unfold(ct.volume, region_of(shape), {.cut_mm = cut, .interval_mm = 6});
      EXPECT_EQ(made.inverted_cells, 0) << seed;
      EXPECT_EQ(score_of(made, ct, shape).covered_twice, 0) << seed;
    }
  }
}

TEST(Unfolding, CutsAlongTheGreaterCurvatureFromTheFundus) {
  const Mesh stomach = stomach_shape(700);
  const StomachCt ct = simulate_stomach_ct(stomach, {.spacing_mm = {3, 3, 3}});
  const Unfolding made = unfold(ct.volume, region_of(stomach), {.relief_cuts = 0});
  // It passes the outside of the body's bend and of the antrum's, which points down and forwards.
  const Vec3 left = std::ranges::max(stomach.vertices, {}, &Vec3::x),
             lowest =
                 std::ranges::max(stomach.vertices, {}, [](Vec3 v) { return dot(v, {-0.3, -0.4, -0.87}); });
  for (const Vec3& point : {left, lowest}) {
    const auto apart = [&](const auto& edge) { return distance(made.wall.vertices[edge[0]], point); };
    EXPECT_LT(apart(std::ranges::min(made.rim, {}, apart)), 15) << point.z;
  }
  EXPECT_GT(flat_place(made, std::ranges::min(stomach.vertices, {}, &Vec3::x)).y,
            flat_place(made, std::ranges::max(stomach.vertices, {}, &Vec3::z)).y + 100);
  EXPECT_LT(unfold(ct.volume, region_of(stomach), {}).area_distortion_percent, made.area_distortion_percent);
}

TEST(Unfolding, TrimsTheLesserSideAndNamesAStomachThatTheScanCutsOff) {
  const Mesh ball = ellipsoid({40, 40, 40});
  const StomachCt ct =
      simulate_stomach_ct(ball, {.spacing_mm = {2, 2, 2}, .size = Index3{70, 70, 32}, .fold_mm = 0});
  EXPECT_THAT(unfold(ct.volume, lumen_at(ct.volume, {}), {}).warnings,
              WarnsOf("cut off by the edge of the scan"));
  for (const double sense : {1, -1})
    EXPECT_THAT(
        unfold(ct.volume, region_of(ball), {.trims = {plane_through({20, 0, 0}, {sense, 0, 0})}}).volume_ml,
        WithinPercent(2, pi * 3600 * 60 / 3000));
}

TEST(Unfolding, WarnsOfAPocketAFluidLevelAndAMisplacedMask) {
  const auto warnings_for = [](const StomachCt& ct) {
    return unfold(ct.volume, lumen_at(ct.volume, ct.seed_mm), {.seed_mm = ct.seed_mm, .interval_mm = 6})
        .warnings;
  };
  EXPECT_THAT(warnings_for(simulate_stomach_ct(ellipsoid({20, 20, 20}), {.spacing_mm = {2, 2, 2}})),
              WarnsOf("pocket"));
  const Mesh lumen = ellipsoid({45, 40, 60});
  StomachCt ct = simulate_stomach_ct(lumen, {.spacing_mm = {2, 2, 2}});
  EXPECT_THAT(warnings_for(ct), IsEmpty());
  EXPECT_THAT(
      unfold(ct.volume, region_of(transformed(lumen, translation({0, 0, 25}))), {.interval_mm = 6}).warnings,
      WarnsOf("No mucosa"));
  std::vector<float> values = values_of(ct.volume);
  const auto [nx, ny, nz] = ct.volume.grid().size;
  for (int i = 0; i < nx * ny * nz; ++i)
    values[i] = ct.volume.grid().position(0, i / nx % ny, 0).y > 15 ? 10 : values[i];
  ct.volume = volume_from(ct.volume.grid(), values, PixelType::int16);
  EXPECT_THAT(warnings_for(ct), WarnsOf("fluid level"));
}

TEST(Unfolding, RefusesASeedOutsideAnyLumenAndAnUnclearMask) {
  const StomachCt ct = simulate_stomach_ct(ellipsoid({30, 30, 30}), {.spacing_mm = {2, 2, 2}});
  EXPECT_THAT(refusal_of([&] { lumen_at(ct.volume, {40, 40, 0}); }), HasSubstr("outside any lumen"));
  EXPECT_THAT(refusal_of([&] { lumen_at(ct.volume, {400, 0, 0}); }), HasSubstr("outside the scan"));
  EXPECT_THAT(refusal_of([&] {
                lumen_at(volume_from(ct.volume.grid(), std::vector(ct.volume.grid().voxels(), -1000.0F),
                                     PixelType::int16),
                         {});
              }),
              HasSubstr("air round the body"));
  EXPECT_THAT(refusal_of([&] {
                unfold(ct.volume, region_of(transformed(ellipsoid({30, 30, 30}), translation({0, 0, 500}))),
                       {});
              }),
              HasSubstr("outside the scan"));
  VoxelVolume labels{{ct.volume.grid()}, std::vector<std::uint8_t>(ct.volume.grid().voxels())};
  EXPECT_THAT(refusal_of([&] { region_of(labels, {}); }), HasSubstr("empty"));
  labels.bytes[5] = 2;
  labels.bytes[900] = 7;
  EXPECT_THAT(refusal_of([&] { region_of(labels, {}); }), HasSubstr("labels 2, 7"));
  EXPECT_THAT(refusal_of([&] { unfold(ct.volume, region_of(labels, 7), {}); }), HasSubstr("too small"));
}

}  // namespace
}  // namespace cavum
