#include <oneapi/tbb/task_arena.h>

#include "cavum/core/statistics.h"
#include "cavum/formats/outlines.h"
#include "cavum/simulation/sections.h"
#include "cavum/volumetry/volume.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace cavum {
namespace {

std::vector<Outline> real_outlines(const std::string& name) {
  Findings findings;
  return read_outlines(real_data(name), "", findings);
}

TEST(Surface, MeasuresBallsOfAnySize) {
  for (const double radius : {15.3, 40.0, 76.8}) {
    const VolumeResult result = measure_volume(ball_outlines(radius, 10));
    EXPECT_THAT(result.volume_ml, WithinPercent(0.5, ball_ml(radius)));
    EXPECT_TRUE(result.interval_ml->contains(ball_ml(radius)));
    EXPECT_TRUE(is_closed(result.mesh));
    EXPECT_NEAR(volume_ml(result.mesh), result.volume_ml, 1e-9);
    EXPECT_THAT(result.warnings, IsEmpty());
  }
}

TEST(Surface, CountsAnOverlapOnce) {
  std::vector<Outline> outlines = ball_outlines(40, 6);
  for (Outline& outline : moved(ball_outlines(40, 5), rotation({1.2, 0.3, 0}))) {
    outline.sweep = 2;
    outlines.push_back(outline);
  }
  EXPECT_THAT(measure_volume(outlines).volume_ml, WithinPercent(0.5, ball_ml(40)));
}

TEST(Surface, ClosesACylinderWithinAStepOfItsEndsAndWarns) {
  std::vector<Outline> outlines;
  for (const double z : {0, 10, 20}) outlines.push_back(outline_on({.origin = {0, 0, z}}, circle({}, 20)));
  const VolumeResult result = measure_volume(outlines);
  EXPECT_TRUE(is_closed(result.mesh));
  EXPECT_THAT(volume_ml(result.mesh), WithinPercent(15, pi * 400 * 30 / 1000));
  EXPECT_NEAR(bounds(result.mesh.vertices).low.z, -5, 5.5);
  EXPECT_NEAR(bounds(result.mesh.vertices).centre().z, 10, 0.3);
  EXPECT_EQ(result.open_ends.size(), 2U);
}

TEST(Surface, JoinsTheBranchesThatAFanCuts) {
  const Shape shape = random_shape(ShapeKind::branched, 300, 5);
  const VolumeResult result = measure_volume(simulate_sections(shape, {ScanPattern::fan, 17}, 5));
  EXPECT_THAT(result.volume_ml, WithinPercent(3, 300));
  EXPECT_EQ(connected_parts(result.mesh).size(), 1U);
}

TEST(Surface, LeavesTheHoleOfATorusOpen) {
  std::vector<Outline> outlines;
  for (int i = 0; i < 10; ++i) {
    const double z = 4.0 * i - 18, half_width = std::sqrt(400 - z * z);
    for (const double radius : {50 + half_width, 50 - half_width})
      outlines.push_back(outline_on({.origin = {0, 0, z}}, circle({}, radius)));
  }
  EXPECT_THAT(measure_volume(outlines).volume_ml, WithinPercent(1.5, 2 * pi * pi * 50 * 400 / 1000));
}

TEST(Surface, IgnoresOrderPoseDirectionAndStartingPoint) {
  Random random(5);
  const std::vector<Outline> outlines =
      simulate_sections(random_shape(ShapeKind::stomach, 400, 5), {ScanPattern::two_window, 14}, 5);
  const double first_ml = measure_volume(outlines).volume_ml;
  for (int trial = 0; trial < 5; ++trial) {
    std::vector<Outline> other = moved(outlines, random.pose(1000));
    for (Outline& outline : other) {
      std::ranges::rotate(outline.points_mm,
                          outline.points_mm.begin() + static_cast<int>(random.uniform(0, 9)));
      if (random.uniform() < 0.5) std::ranges::reverse(outline.points_mm);
    }
    for (Outline& outline : other) std::swap(outline, other[random.bits() % other.size()]);
    EXPECT_THAT(measure_volume(other).volume_ml, WithinPercent(0.1, first_ml));
  }
}

TEST(Surface, IsTheSameOnOneThread) {
  const std::vector<Outline> outlines = simulate_sections(random_shape(ShapeKind::stomach, 400, 2), {}, 2);
  EXPECT_EQ(tbb::task_arena(1).execute([&] { return measure_volume(outlines).volume_ml; }),
            measure_volume(outlines).volume_ml);
}

TEST(Surface, ReachesOnePercentOnStomachsFromEveryPattern) {
  std::vector<double> errors;
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const Shape shape = random_shape(ShapeKind::stomach, 100 + 120 * real(seed), 900 + seed);
    const auto outlines =
        simulate_sections(shape, {static_cast<ScanPattern>(seed % 4), 10 + static_cast<int>(seed / 2)}, seed);
    errors.push_back(std::abs(measure_volume(outlines).volume_ml / volume_ml(shape.mesh) - 1) * 100);
  }
  EXPECT_LT(mean(errors), 1);
  EXPECT_LT(std::ranges::max(errors), 3);
}

TEST(Surface, HoldsForSacsGroovesBranchesAndRings) {
  for (const ShapeKind kind : {ShapeKind::sac, ShapeKind::grooved, ShapeKind::branched, ShapeKind::ring}) {
    const Shape shape = random_shape(kind, kind == ShapeKind::sac ? 15 : 300, 77);
    EXPECT_THAT(measure_volume(simulate_sections(shape, {ScanPattern::linear, 14}, 77)).volume_ml,
                WithinPercent(3, volume_ml(shape.mesh)));
  }
}

TEST(Surface, MeasuresThePatientsStomachInAnyOrderAndPose) {
  NEEDS_REAL_DATA("stomach/patient-outlines.csv");
  std::vector<Outline> outlines = real_outlines("stomach/patient-outlines.csv");
  Random random(1);
  for (int trial = 0; trial < 3; ++trial) {
    EXPECT_THAT(measure_volume(outlines).volume_ml, WithinPercent(2, 273.86));
    outlines = moved(outlines, random.pose(500));
    for (Outline& outline : outlines) std::swap(outline, outlines[random.bits() % outlines.size()]);
  }
  EXPECT_THAT(measure_volume(real_outlines("stomach/patient-outlines-every-third.csv")).volume_ml,
              WithinPercent(3, 273.86));
}

TEST(Surface, MeasuresTheAtlasSections) {
  NEEDS_REAL_DATA("stomach/sections/truth.csv");
  const Table truth =
      Table::read(real_data("stomach/sections/truth.csv"),
                  std::array{Column{"file"}, Column{"pose_error_mm"}, Column{"true_ml", {}, true}});
  std::vector<double> clean, noisy;
  for (const TableRow& row : truth.rows()) {
    const double ratio =
        measure_volume(real_outlines("stomach/sections/" + truth.text(row, "file"))).volume_ml /
        *truth.number(row, *truth.find("true_ml"));
    (truth.number(row, *truth.find("pose_error_mm")) > 0 ? noisy : clean)
        .push_back(std::abs(ratio - 1) * 100);
  }
  EXPECT_LT(mean(clean), 1);
  EXPECT_LT(std::ranges::max(clean), 3);
  EXPECT_LT(mean(noisy), 2);
}

TEST(Surface, ExplainsOutlinesThatHaveNoVolume) {
  const auto refusal = [](const std::vector<Outline>& outlines) {
    return refusal_of([&] { measure_volume(outlines); });
  };
  EXPECT_THAT(refusal({}), HasSubstr("at least 3 outlines"));
  EXPECT_THAT(refusal(ball_outlines(30, 2)), HasSubstr("at least 3 outlines"));
  EXPECT_THAT(refusal({outline_on({}, circle({0, 0}, 9)), outline_on({}, circle({30, 0}, 9)),
                       outline_on({}, circle({0, 30}, 9))}),
              HasSubstr("plane"));

  std::vector<Outline> crossed = ball_outlines(30, 8), broken = crossed;
  std::reverse(crossed[3].points_mm.begin(), crossed[3].points_mm.begin() + 20);
  EXPECT_THAT(refusal(crossed), testing::AllOf(HasSubstr("4"), HasSubstr("crosses itself")));
  broken[5].points_mm[7].y = std::nan("");
  EXPECT_THAT(refusal(broken), testing::AllOf(HasSubstr("6"), HasSubstr("finite")));
}

TEST(Surface, DividesABallIntoItsCaps) {
  const VolumeResult result =
      measure_volume(ball_outlines(40, 12), {.dividing_plane = plane_through({10, 0, 0}, {1, 0, 0})});
  EXPECT_THAT(result.compartments->proximal_ml, WithinPercent(1, pi * 900 * (120 - 30) / 3 / 1000));
  EXPECT_NEAR(result.compartments->proximal_ml + result.compartments->distal_ml, result.volume_ml, 1e-9);
}

TEST(Surface, SharesTheVolumeBetweenMarkedOutlines) {
  std::vector<Outline> outlines = ball_outlines(40, 12);
  for (std::size_t i = 0; i < outlines.size(); ++i)
    outlines[i].compartment = i < 3 ? Compartment::distal : Compartment::proximal;
  EXPECT_THAT(measure_volume(outlines).compartments->distal_ml,
              WithinPercent(4, pi * 400 * (120 - 20) / 3 / 1000));
}

}  // namespace
}  // namespace cavum
