#include "cavum/simulation/shapes.h"
#include "support/checks.h"
#include "support/phantom_scans.h"
#include "support/shapes.h"

namespace cavum {
namespace {

constexpr Vec2 stack_middle{100, 100};

bool in_the_ball(Vec3 p) { return norm(p) < 30; }

std::size_t outlines_in(const Propagated& propagated, std::size_t stack, std::size_t from, std::size_t to) {
  return static_cast<std::size_t>(std::ranges::count_if(propagated.found, [&](const StackOutline& found) {
    return found.assessment.sure && found.stack == stack && found.frame >= from && found.frame < to;
  }));
}

TEST(Propagation, ReachesABallsEndsAndNoFartherWithEitherFinder) {
  const std::vector stacks{noisy_stack(poses_along_z(-50, 50, 1), in_the_ball)};
  for (const auto& outliner : {learned_outliner(), radial_outliner()}) {
    for (const std::size_t start : {50, 26}) {
      const Propagated result = from_one_click(*outliner, stacks, 0, start, stack_middle);
      const auto [first, last] = std::ranges::minmax(result.found, {}, &StackOutline::frame);
      EXPECT_NEAR(real(first.frame), 22, 2);
      EXPECT_NEAR(real(last.frame), 78, 2);
      EXPECT_THAT(result.lost_at, IsEmpty());
      EXPECT_THAT(volume_of_the_sure(stacks, result).volume_ml, WithinPercent(3, ball_ml(30)));
    }
  }
}

TEST(Propagation, CrossesALiftedProbeAndFollowsTheWayBack) {
  std::vector<Transform> poses = poses_along_z(-36, 0, 1);
  poses.resize(60, poses.back());  // in the air
  for (const auto& pass : {poses_along_z(-4, 40, 1), poses_along_z(-40, 36, 1, rotation({0, pi, 0}))})
    poses.insert(poses.end(), pass.begin(), pass.end());
  std::vector stacks{noisy_stack(poses, in_the_ball)};
  stacks[0].image = [seen = stacks[0].image](std::size_t frame) {
    Image image = seen(frame);
    Random noise(frame);
    for (std::uint8_t& grey : image.bytes)
      grey = frame >= 37 && frame < 60 ? static_cast<std::uint8_t>(noise.uniform(0, 6)) : grey;
    return image;
  };
  const Propagated result = from_one_click(*learned_outliner(), stacks, 0, 25, stack_middle);
  EXPECT_EQ(outlines_in(result, 0, 37, 60), 0U);
  EXPECT_GE(outlines_in(result, 0, 60, 105), 6U);
  EXPECT_GE(outlines_in(result, 0, 105, poses.size()), 12U);
  EXPECT_THAT(volume_of_the_sure(stacks, result).volume_ml, WithinPercent(3, ball_ml(30)));
}

TEST(Propagation, EntersACrossingSweepAndLeavesANeighbourAlone) {
  const auto inside = [](Vec3 p) { return in_the_ball(p) || distance(p, {0, 47, 0}) < 11; };
  // The first sweep sees only half of the ball.
  const std::vector stacks{noisy_stack(poses_along_z(-40, 4, 2), inside),
                           noisy_stack(poses_along_z(-40, 40, 2, rotation({0, pi / 2, 0})), inside)};
  const Propagated result = from_one_click(*learned_outliner(), stacks, 0, 15, stack_middle);
  EXPECT_GE(outlines_in(result, 1, 0, 41), 10U);
  for (const StackOutline& found : result.found)
    EXPECT_LT(distance(centroid(found.curve_px), stack_middle), 5);
  EXPECT_THAT(volume_of_the_sure(stacks, result).volume_ml, WithinPercent(3, ball_ml(30)));
}

TEST(Propagation, FollowsBothArmsOfARingFromAClickInOne) {
  const std::vector stacks{noisy_stack(
      poses_along_z(-55, 55, 1), [](Vec3 p) { return std::hypot(std::hypot(p.x, p.z) - 30, p.y) < 14; })};
  const Propagated result = from_one_click(*learned_outliner(), stacks, 0, 55, {150, 100});
  EXPECT_THAT(volume_of_the_sure(stacks, result).volume_ml,
              WithinPercent(4, 2 * pi * pi * 30 * 14 * 14 / 1000));
}

TEST(Propagation, DropsAnOutlineThatItsNeighboursContradict) {
  std::vector<Transform> poses = poses_along_z(-32, 32, 4);
  std::vector stacks{noisy_stack(poses, in_the_ball)};
  poses[9] = translation({7, 0, 0}) * poses[9];  // the tracker erred here
  stacks[0].sweep = noisy_stack(poses, in_the_ball).sweep;
  const Propagated result = from_one_click(*learned_outliner(), stacks, 0, 5, stack_middle);
  EXPECT_EQ(result.dropped, 1U);
  EXPECT_EQ(outlines_in(result, 0, 9, 10), 0U);
  EXPECT_GE(outlines_in(result, 0, 10, 17), 4U);
}

TEST(Propagation, SaysWhereItLostAWideOrganAndCanBeCancelled) {
  const std::vector stacks{
      noisy_stack(poses_along_z(-40, 40, 2), [](Vec3 p) { return in_the_ball(p) && p.z < 5; })};
  const auto outliner = learned_outliner();
  const Propagated result = from_one_click(*outliner, stacks, 0, 15, stack_middle);
  ASSERT_EQ(result.lost_at.size(), 1U);
  EXPECT_NEAR(real(result.lost_at[0].second), 24, 1);
  EXPECT_THROW(propagate(*outliner, stacks, result.found.back(), {}, WallSide::inner,
                         Progress([](double done) { return done < 0.1; })),
               Cancelled);
}

TEST(Propagation, SpreadsACorrectionOnlyToNeighboursThatShareTheMistake) {
  const std::vector stacks{noisy_stack(poses_along_z(-12, 12, 3), in_the_ball)};
  const auto wall_on = [](std::size_t frame) {
    return circle(stack_middle, std::sqrt(900 - square(3 * real(frame) - 12)) / 0.6, 100);
  };
  const auto cut_short = [&](std::size_t frame) {
    Polygon curve = wall_on(frame);
    for (Vec2& p : curve) p.x = std::min(p.x, 125.0);
    return curve;
  };
  std::vector<StackOutline> neighbours;
  for (const std::size_t frame : {2, 3, 5, 6, 7})
    neighbours.push_back({0, frame, frame > 4 ? cut_short(frame) : wall_on(frame)});
  const auto improved = spread_correction(*learned_outliner(), stacks, {0, 4, wall_on(4)}, cut_short(4),
                                          neighbours, WallSide::inner);
  ASSERT_EQ(improved.size(), 3U);
  for (const auto& [index, wall] : improved) {
    EXPECT_GT(neighbours[index].frame, 4U);
    EXPECT_GT(dice_overlap(wall.curve_px, wall_on(neighbours[index].frame)), 0.98);
  }
}

TEST(Propagation, MeasuresSimulatedStomachsFromOneClickInEitherSweep) {
  for (const auto& [true_ml, stack] : {std::pair<double, std::size_t>(150, 0), {700, 1}}) {
    const auto sweeps = simulate_scan(stomach_shape(true_ml), {.seed = 31 + stack});
    const std::vector stacks = stacks_of(sweeps);
    const VolumeResult result = volume_of_the_sure(
        stacks,
        from_one_click(*learned_outliner(), stacks, stack, 12, centroid(sweeps[stack].walls_px(12).at(0))));
    EXPECT_THAT(result.volume_ml, WithinPercent(2, true_ml));
    EXPECT_TRUE(result.interval_ml->contains(true_ml));
  }
}

}  // namespace
}  // namespace cavum
