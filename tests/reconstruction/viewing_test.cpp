#include "cavum/core/random.h"
#include "cavum/reconstruction/ray_caster.h"
#include "cavum/reconstruction/threshold.h"
#include "support/checks.h"
#include "support/painted_volume.h"

namespace cavum {
namespace {

TEST(Slices, FollowALinearFieldOnAnyGrid) {
  Random random(1);
  const auto field = [](Vec3 p) { return 3 * p.x - 2 * p.y + p.z; };
  for (int trial = 0; trial < 10; ++trial) {
    const Grid grid{{20, 24, 22}, random.pose(20) * scaling({1, 0.8, -1.3})};
    const Sheet sheet{plane_through(grid.centre(), random.direction()), 9, 7, 1};
    const GreyImage values = reslice(painted_volume(grid, field, PixelType::float32), 0, sheet);
    for (const auto& [x, y] : {std::pair(0, 0), {8, 3}, {2, 6}})
      EXPECT_NEAR(values.at(x, y), field(sheet.position({real(x), real(y)})), 1e-3);
    EXPECT_TRUE(std::isnan(reslice(painted_volume(grid, field), 0, {sheet.plane, 3, 3, 99}).at(0, 0)));
  }
}

TEST(Rendering, ShowsABallAtItsSizeFromAnySideAndOpensAtACut) {
  const VoxelVolume ball = dark_ball();
  Random random(2);
  for (int trial = 0; trial < 4; ++trial) {
    const Sheet sheet{plane_through({}, random.direction()), 100, 100, 0.5};
    const Image cast = RayCaster(ball, 0, {RenderPreset::fluid, {}, 110}).render(sheet);
    double lit = 0;
    for (std::size_t i = 2; i < cast.bytes.size(); i += 3) lit += cast.bytes[i] > 35 ? 1 : 0;
    EXPECT_THAT(lit * 0.25, WithinPercent(2, pi * 400));

    const auto middle = [&](RenderPreset preset, std::span<const Plane> cuts) {
      return RayCaster(ball, 0, {preset, {}, 110}).render(sheet, cuts).bytes[std::size_t{3} * 5050];
    };
    EXPECT_NEAR(middle(RenderPreset::maximum, {}), 200, 1);
    const std::array slab{plane_through(sheet.plane.normal * -5, sheet.plane.normal),
                          plane_through(sheet.plane.normal * 5, -sheet.plane.normal)};
    EXPECT_NEAR(middle(RenderPreset::maximum, slab), 20, 1);
    EXPECT_NEAR(middle(RenderPreset::mean, slab), 20, 1);
    EXPECT_GT(middle(RenderPreset::surface, std::span(slab).first(1)), 150);  // the far wall
  }
}

TEST(Threshold, MeasuresThePartAtAPointAndWarnsOfALeak) {
  VoxelVolume ball = dark_ball();
  EXPECT_NEAR(natural_threshold(ball), 110, 5);
  ball.bytes[ball.grid().index(2, 2, 2)] = 0;
  const ThresholdSurface surface = threshold_surface(ball, 0, {110, Side::darker, Vec3{}});
  EXPECT_THAT(surface.volume_ml, WithinPercent(0.5, dark_ball_ml));
  EXPECT_TRUE(is_closed(surface.mesh));
  EXPECT_EQ(connected_parts(surface.mesh).size(), 1);
  EXPECT_THAT(surface.warnings, IsEmpty());
  EXPECT_THAT(refusal_of([&] { threshold_surface(ball, 0, {110, Side::brighter, Vec3{}}); }),
              HasSubstr("not brighter"));

  // What was not scanned is black, but is no fluid.
  ball.coverage.assign(ball.bytes.size(), measured_voxel);
  for (auto* half : {&ball.coverage, &ball.bytes}) std::fill_n(half->begin(), ball.grid().index(0, 0, 30), 0);
  const ThresholdSurface cut = threshold_surface(ball, 0, {110, Side::darker, Vec3{0, 0, 5}});
  EXPECT_THAT(cut.volume_ml, WithinPercent(1, pi * square(19.5) * (60 - 19.5) / 3000));
  EXPECT_THAT(cut.warnings, WarnsOf("cut off"));
}

}  // namespace
}  // namespace cavum
