#include "cavum/core/curve.h"
#include "cavum/core/statistics.h"
#include "cavum/simulation/scan.h"
#include "cavum/simulation/sections.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace cavum {
namespace {

TEST(Shapes, AreClosedAndHoldTheVolumeAskedFor) {
  for (int kind = 0; kind < 5; ++kind) {
    const Mesh mesh = random_shape(static_cast<ShapeKind>(kind), 321, 6).mesh;
    EXPECT_TRUE(is_closed(mesh));
    EXPECT_THAT(volume_ml(mesh), WithinPercent(0.01, 321));
  }
  EXPECT_THAT(volume_ml(stomach_shape(30)), WithinPercent(0.01, 30));
  EXPECT_THAT(volume_ml(ellipsoid({30, 30, 30})), WithinPercent(0.3, ball_ml(30)));
}

TEST(Scanner, RepeatsForOneSeedOnly) {
  const Mesh organ = stomach_shape(300);
  const Image first = simulate_scan(organ, {.seed = 1})[0].render(5);
  EXPECT_TRUE(simulate_scan(organ, {.seed = 1})[0].render(5) == first);
  EXPECT_FALSE(simulate_scan(organ, {.seed = 2})[0].render(5) == first);
}

TEST(Scanner, WallsLieOnTheOrganAndTheLumenIsDark) {
  const SimulatedSweep sweep = simulate_scan(ellipsoid({35, 35, 35}), {.gas = false})[0];
  const Polygon wall = sweep.walls_px(12).at(0);
  const GreyImage grey = blurred(to_grey(sweep.render(12)), {2, 2});
  std::vector<double> inside, outside;
  for (const Vec2& point : wall) {
    EXPECT_NEAR(norm(sweep.true_reference_from_image[12](point)), 35, 0.2);
    inside.push_back(grey.sample(lerp(centroid(wall), point, 0.8)));
    outside.push_back(grey.sample(lerp(centroid(wall), point, 1.04)));
  }
  EXPECT_GT(mean(outside), 3 * mean(inside));
}

TEST(Scanner, TrackerAndTracingErrHowTheyAreAskedTo) {
  const SimulatedSweep sweep =
      simulate_scan(stomach_shape(400), {.distal_frames = 400, .tracker_error_mm = 1.5})[1];
  std::vector<double> pose_mm2, tracing_mm2;
  for (std::size_t frame = 0; frame < 400; ++frame) {
    const Vec2 middle{250, 200};
    pose_mm2.push_back(squared_norm(
        (*sweep.sweep.reference_from_image(frame))(middle)-sweep.true_reference_from_image[frame](middle)));
  }
  for (const TracedOutline& traced : trace_sweep(sweep, 40, 0.7, 1)) {
    const Polygon wall = sweep.walls_px(traced.frame).at(0);
    for (const Vec2& point : traced.points_px)
      tracing_mm2.push_back(square(signed_distance(wall, point) * sweep.sweep.calibration->spacing_mm().x));
  }
  EXPECT_THAT(std::sqrt(mean(pose_mm2)), WithinPercent(25, 1.5));
  EXPECT_THAT(std::sqrt(mean(tracing_mm2)), WithinPercent(25, 0.7));
}

}  // namespace
}  // namespace cavum
