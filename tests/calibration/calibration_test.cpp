#include "cavum/calibration/temporal.h"
#include "cavum/core/random.h"
#include "cavum/core/statistics.h"
#include "cavum/simulation/water_bath.h"
#include "support/checks.h"

namespace cavum {
namespace {

std::vector<WallView> wall_views(const WaterBath& bath) {
  std::vector<WallView> views;
  const auto lines = find_lines(bath.recording);
  for (std::size_t f = 0; f < lines.size(); ++f) {
    if (lines[f]) views.push_back({f, *bath.recording.sweep.frames[f].reference_from_probe, *lines[f]});
  }
  return views;
}

std::vector<WireView> wire_views(const WaterBath& bath) {
  std::vector<WireView> views;
  views.reserve(bath.recording.sweep.frames.size());
  for (const Frame& frame : bath.recording.sweep.frames)
    views.push_back(
        {views.size(), *frame.reference_from_probe, find_dots(bath.recording.next_image(), {}, 15)});
  return views;
}

TEST(PointTarget, ExactViewsGiveTheExactCalibration) {
  const WaterBath bath = simulate_water_bath(BathPhantom::point, {.frames = 12, .tracker_error_mm = 0});
  const SpatialCalibration result = calibrate_on_point(bath.bead);
  EXPECT_LT(worst_corner_mm(bath, result.probe_from_image), 1e-4);
  EXPECT_LT(distance(result.probe_from_image.z, bath.true_probe_from_image.z), 1e-6);
}

TEST(PointTarget, KeepsTheCornersThroughNoiseAndOutliers) {
  std::vector<double> errors, foretold;
  for (std::uint64_t seed = 1; seed <= 21; ++seed) {
    WaterBath bath = simulate_water_bath(BathPhantom::point, {seed, 80, 1.7});
    for (std::size_t i = 0; i < 80; i += 7) bath.bead[i].pixel += {90, -120};
    const SpatialCalibration result = calibrate_on_point(bath.bead);
    for (std::size_t i = 0; i < 80; i += 7) EXPECT_FALSE(result.residuals[i].used);
    EXPECT_THAT(result.pose_error_mm, WithinPercent(20, 1.7));
    errors.push_back(worst_corner_mm(bath, result.probe_from_image));
    foretold.push_back(result.corner_error_mm);
  }
  EXPECT_LT(quantile(errors, 0.5), 1.5);
  EXPECT_THAT(mean(foretold), WithinPercent(40, mean(errors)));
}

TEST(PointTarget, NamesTheMissingMotionOrTheFault) {
  const auto refusal = [](
                           Vec3 turning, const std::function<void(PointView&)>& spoil = [](PointView&) {}) {
    WaterBath bath = simulate_water_bath(BathPhantom::point, {.turning = turning});
    std::ranges::for_each(bath.bead, spoil);
    return refusal_of([&] { calibrate_on_point(bath.bead); });
  };
  EXPECT_THAT(refusal({0, 0, 0}), HasSubstr("hardly turned"));
  EXPECT_THAT(refusal({0, 0, 1}), HasSubstr("one axis"));
  EXPECT_THAT(refusal({0, 1, 0}), HasSubstr("one axis"));
  EXPECT_THAT(refusal({1, 1, 1}, [](PointView& view) { view.pixel.y = 200; }), HasSubstr("one depth"));
  EXPECT_THAT(refusal({1, 1, 1},
                      [](PointView& view) {
                        view.reference_from_probe.origin = view.reference_from_probe.origin / 1000;
                      }),
              HasSubstr("in mm"));
  EXPECT_THAT(refusal({1, 1, 1},
                      [](PointView& view) {
                        const Vec3 origin = view.reference_from_probe.origin;
                        (view.reference_from_probe = inverse(view.reference_from_probe)).origin = origin;
                      }),
              HasSubstr("by columns"));
}

TEST(PointTarget, IsTheSameTwiceAndAfterAStrayIdentityPose) {
  WaterBath bath = simulate_water_bath(BathPhantom::point);
  const Transform first = calibrate_on_point(bath.bead).probe_from_image;
  EXPECT_TRUE(calibrate_on_point(bath.bead).probe_from_image == first);
  bath.bead.insert(bath.bead.begin(), bath.bead[0])->reference_from_probe = {};
  EXPECT_LT(distance(calibrate_on_point(bath.bead).probe_from_image.origin, first.origin), 0.05);
}

TEST(PointTarget, DoubtsPosesInCentimetres) {
  WaterBath bath = simulate_water_bath(BathPhantom::point);
  for (PointView& view : bath.bead) view.reference_from_probe.origin = view.reference_from_probe.origin / 10;
  EXPECT_THAT(calibrate_on_point(bath.bead).warnings, WarnsOf("cm or inches"));
}

TEST(SingleWall, NeedsNoFirstGuess) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const WaterBath bath = simulate_water_bath(BathPhantom::wall, {seed});
    std::vector<WallView> views = wall_views(bath);
    ASSERT_GT(views.size(), 110U);
    const Transform elsewhere = Random(seed).pose(300);
    for (WallView& view : views) view.reference_from_probe = elsewhere * view.reference_from_probe;
    for (std::size_t i = 0; i < views.size(); i += 10) views[i].line.to_px.y += 80;
    const SpatialCalibration result = calibrate_on_wall(views);
    EXPECT_LT(worst_corner_mm(bath, result.probe_from_image), 3 * result.corner_error_mm);
    EXPECT_LT(result.corner_error_mm, 1);
  }
}

TEST(SingleWall, NamesTheMissingMotion) {
  const auto refusal = [](Vec3 turning) {
    return refusal_of([&] {
      calibrate_on_wall(
          wall_views(simulate_water_bath(BathPhantom::wall, {.frames = 60, .turning = turning})));
    });
  };
  EXPECT_THAT(refusal({1, 1, 0}), HasSubstr("Rock"));
  EXPECT_THAT(refusal({0, 1, 1}), HasSubstr("tilt"));
}

TEST(NWires, AreFoundHoweverTheyAreListed) {
  const WaterBath bath = simulate_water_bath(BathPhantom::wires, {.frames = 40});
  const std::vector<WireView> views = wire_views(bath);
  std::vector<NWire> layers = simulated_wires();
  const WireCalibration result = calibrate_on_wires(views, layers);
  EXPECT_LT(worst_corner_mm(bath, result.probe_from_image), 0.7);
  EXPECT_GE(result.wires_px.size(), 36U);
  std::ranges::reverse(layers);
  for (NWire& layer : layers) std::ranges::reverse(layer);
  EXPECT_LT(
      distance(calibrate_on_wires(views, layers).probe_from_image.origin, result.probe_from_image.origin),
      1e-3);
}

TEST(NWires, FollowAMirroredPicture) {
  const WaterBath bath = simulate_water_bath(BathPhantom::wires, {.frames = 40});
  std::vector<WireView> views = wire_views(bath);
  const Transform upright = calibrate_on_wires(views, simulated_wires()).probe_from_image;
  for (WireView& view : views) {
    for (EchoDot& dot : view.dots) dot.pixel.x = 600 - dot.pixel.x;
  }
  EXPECT_LT(distance(calibrate_on_wires(views, simulated_wires()).probe_from_image(Vec2{500, 200}),
                     upright(Vec2{100, 200})),
            0.05);
}

TEST(NWires, RefuseAStillProbeAndAMisplacedPhantom) {
  std::vector<WireView> views = wire_views(simulate_water_bath(BathPhantom::wires, {.frames = 40}));
  EXPECT_THAT(refusal_of([&] { calibrate_on_wires(std::vector(20, views[0]), simulated_wires()); }),
              HasSubstr("hardly moved"));
  for (WireView& view : views) view.phantom_from_probe = rotation({0, pi / 2, 0}) * view.phantom_from_probe;
  EXPECT_THAT(refusal_of([&] { calibrate_on_wires(views, simulated_wires()); }),
              HasSubstr("PhantomToReference"));
}

TemporalCalibration lag_of(double lag_s, const std::function<double(double)>& height_mm,
                           double video_starts_s = 1) {
  Random random(2);
  std::vector<Vec2> depths(300);
  std::vector<TimedPosition> positions(1400);
  for (int i = 0; i < 1400; ++i)
    positions[i] = {i / 100.0, Vec3{0.6, 0, -0.8} * height_mm(i / 100.0) + random.normal3(0.2)};
  for (int i = 0; i < 300; ++i)
    depths[i] = {video_starts_s + i / 30.0, 300 - 9 * height_mm(1 + i / 30.0 + lag_s) + random.normal()};
  return calibrate_lag(depths, positions);
}

TEST(Lag, IsFoundEarlyOrLate) {
  for (const double lag_s : {-0.31, -0.0648, 0.0, 0.12, 0.4}) {
    EXPECT_NEAR(
        lag_of(lag_s, [](double t) { return 10 * std::sin(6 * t) + 3 * std::sin(3.7 * t); }).tracker_lag_s,
        lag_s, 0.001);
  }
}

TEST(Lag, RefusesMotionThatCannotShowIt) {
  EXPECT_THAT(refusal_of([] { lag_of(0.1, [](double) { return 0; }); }), HasSubstr("hardly moved"));
  EXPECT_THAT(refusal_of([] { lag_of(0.1, [](double t) { return 2 * t; }); }), HasSubstr("up and down"));
  EXPECT_THAT(refusal_of([] { lag_of(0.1, [](double t) { return 10 * std::sin(6 * t); }, 500); }),
              HasSubstr("one clock"));
}

}  // namespace
}  // namespace cavum
