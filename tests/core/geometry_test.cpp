#include <rapidcheck.h>

#include "cavum/core/curve.h"
#include "cavum/core/isosurface.h"
#include "cavum/core/random.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace cavum {
namespace {

Mesh ball_mesh(double radius) {
  const Vec3 corner = Vec3{2, 2, 2} * radius;
  return isosurface([=](Vec3 p) { return norm(p) - radius; }, std::array{Vec3{radius, 0, 0}},
                    {-corner, corner}, corner / 60);
}

TEST(Transform, InverseUndoesAnyScaledPose) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    Random random(seed);
    const Transform a_from_b =
        random.pose(100) * scaling({random.uniform(0.05, 2), random.uniform(0.05, 2), 1});
    const Vec3 point = random.normal3(100);
    RC_ASSERT(distance(inverse(a_from_b)(a_from_b(point)), point) < 1e-9);
    RC_ASSERT(from_rows(to_rows(a_from_b)) == a_from_b);
  }));
}

TEST(Transform, AppliesTheRightFactorFirstAndListsRowByRow) {
  const Transform both = translation({1, 0, 0}) * rotation({0, 0, pi / 2});
  EXPECT_LT(distance(both(Vec3{1, 0, 0}), {1, 1, 0}), 1e-12);
  EXPECT_EQ(to_rows(both)[3], 1);
  EXPECT_FALSE(is_invertible(scaling({1, 1, 0})));
}

TEST(Polygon, AreaAndCentroidOfAnL) {
  const Polygon l{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};
  EXPECT_DOUBLE_EQ(signed_area(l), 3);
  EXPECT_LT(distance(centroid(l), {5.0 / 6, 5.0 / 6}), 1e-12);
  EXPECT_TRUE(contains(l, {0.5, 1.5}));
  EXPECT_FALSE(contains(l, {1.5, 1.5}));
  EXPECT_FALSE(crosses_itself(l));
  EXPECT_TRUE(crosses_itself(Polygon{{0, 0}, {2, 2}, {2, 0}, {0, 2}}));
}

TEST(Polygon, DiceOfHalfOverlappingSquares) {
  EXPECT_NEAR(dice_overlap(Polygon{{0, 0}, {2, 0}, {2, 2}, {0, 2}}, Polygon{{1, 0}, {3, 0}, {3, 2}, {1, 2}}),
              0.5, 0.005);
}

TEST(Curve, FewClicksOnACircleKeepItsArea) {
  EXPECT_THAT(signed_area(smooth_curve(circle({}, 10, 8))), WithinPercent(0.5, 100 * pi));
  EXPECT_THAT(signed_area(smooth_curve(control_points(circle({}, 100, 400), 0.5))),
              WithinPercent(0.5, 1e4 * pi));
}

TEST(Curve, ASquareStaysASquare) {
  EXPECT_NEAR(signed_area(rounded_polygon(Polygon{{0, 0}, {10, 0}, {10, 10}, {0, 10}})), 100, 1e-9);
}

TEST(Mesh, BallHasItsVolumeCapAndSection) {
  const Mesh ball = ball_mesh(30);
  EXPECT_TRUE(is_closed(ball));
  EXPECT_THAT(volume_ml(ball), WithinPercent(0.2, ball_ml(30)));
  const Plane plane = plane_through({0, 12, 0}, {0, 1, 0});
  EXPECT_THAT(volume_above_ml(ball, plane), WithinPercent(0.3, pi * 18 * 18 * (90 - 18) / 3 / 1000));
  EXPECT_THAT(signed_area(slice(ball, plane).at(0)), WithinPercent(0.3, pi * (900 - 144)));
}

TEST(Mesh, BothSidesOfAnyPlaneMakeTheWhole) {
  const Mesh ball = ball_mesh(30);
  EXPECT_TRUE(rc::check([&](std::uint64_t seed) {
    Random random(seed);
    const Vec3 origin = random.normal3(15), normal = random.direction();
    const double sum = volume_above_ml(ball, plane_through(origin, normal)) +
                       volume_above_ml(ball, plane_through(origin, -normal));
    RC_ASSERT(std::abs(sum - volume_ml(ball)) < 1e-6);
  }));
}

}  // namespace
}  // namespace cavum
