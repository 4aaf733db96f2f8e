#include "cavum/core/random.h"
#include "cavum/core/statistics.h"
#include "cavum/outlining/carry.h"
#include "cavum/outlining/reshape.h"
#include "cavum/outlining/wall_finder.h"
#include "cavum/simulation/scan.h"
#include "cavum/simulation/shapes.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace cavum {
namespace {

/// A dark disc of radius 60 at (150, 120) in noise. It owes nothing to the simulator.
Image disc_picture() {
  Random random(4);
  Image image{{300, 240}};
  for (int y = 0; y < 240; ++y) {
    for (int x = 0; x < 300; ++x) {
      const double grey = distance(Vec2{real(x), real(y)}, {150, 120}) < 60 ? 25 : 140;
      image.bytes.push_back(static_cast<std::uint8_t>(grey * random.uniform(0.6, 1.4)));
    }
  }
  return image;
}

TEST(WallFinder, FindsADiscFromAnywhereInIt) {
  const WallFinder finder(disc_picture(), {});
  for (const Vec2 seed : {Vec2{150, 120}, {105, 120}, {180, 155}}) {
    const Proposal proposal = finder.propose(seed);
    EXPECT_GT(dice_overlap(proposal.curve_px, circle({150, 120}, 60)), 0.98);
    EXPECT_TRUE(proposal.sure);
  }
}

TEST(WallFinder, RefusesASeedOutsideAndDoubtsOneInTissue) {
  const WallFinder finder(disc_picture(), {});
  EXPECT_THAT(refusal_of([&] { finder.propose({400, 10}); }), HasSubstr("outside"));
  bool sure = false;
  refusal_of([&] { sure = finder.propose({40, 40}).sure; });
  EXPECT_FALSE(sure);
}

TEST(WallFinder, SnapsARoughStrokeToTheEdge) {
  Polygon stroke = circle({150, 120}, 67, 120);
  stroke.resize(40);
  const Polygon snapped = WallFinder(disc_picture(), {}).snap(stroke, 12);
  ASSERT_GT(snapped.size(), 5U);
  for (const Vec2& point : snapped) EXPECT_NEAR(distance(point, {150, 120}), 60, 2.5);
}

TEST(WallFinder, OutlinesSimulatedScansThroughTheirGasShadow) {
  std::vector<double> overlaps;
  for (const SimulatedSweep& sweep : simulate_scan(stomach_shape(350), {.seed = 21})) {
    for (std::size_t frame = 2; frame + 2 < sweep.sweep.frames.size(); frame += 2) {
      const Polygon wall = sweep.walls_px(frame).at(0);
      overlaps.push_back(dice_overlap(
          WallFinder(sweep.render(frame), sweep.sweep.region).propose(centroid(wall)).curve_px, wall));
    }
  }
  EXPECT_GE(mean(overlaps), 0.95);
}

TEST(Carry, FollowsTheWallAndStopsWhereThePictureIsLost) {
  const SimulatedSweep sweep = simulate_scan(stomach_shape(400), {.seed = 8})[1];
  const auto picture = [&](std::size_t frame) {
    Image image = sweep.render(frame);
    if (frame >= 18) std::ranges::fill(image.bytes, 0);
    return image;
  };
  const Carried carried = carry_outline(sweep.sweep, picture, 10, sweep.walls_px(10).at(0));
  EXPECT_THAT(carried.unsure_frames, Contains(18U));
  EXPECT_GE(carried.curves_px.size(), 14U);
  for (const auto& [frame, curve] : carried.curves_px) {
    ASSERT_LT(frame, 18U);
    EXPECT_GT(dice_overlap(curve, sweep.walls_px(frame).at(0)), 0.93);
  }
}

TEST(Reshape, PushLeavesTheDiscClearAndTheRestAlone) {
  const Polygon curve = pushed(circle({}, 50, 200), {55, 0}, 15);
  EXPECT_NEAR(nearest_on_boundary(curve, {55, 0}).distance, 15, 0.3);
  EXPECT_LT(nearest_on_boundary(curve, {-50, 0}).distance, 0.1);
  EXPECT_FALSE(crosses_itself(curve));
}

TEST(Reshape, AChordCutsOffItsSegment) {
  const Polygon curve = spliced(circle({}, 50, 400), Polygon{{30, -40}, {30, 0}, {30, 40}});
  EXPECT_THAT(std::abs(signed_area(curve)), WithinPercent(0.5, 2500 * (pi - std::acos(0.6)) + 30 * 40));
}

}  // namespace
}  // namespace cavum
