#include "cavum/emptying/antrum.h"
#include "emptying/records.h"
#include "support/checks.h"

namespace cavum {
namespace {

TEST(Fit, AnExactLineGivesEveryFigure) {
  EmptyingRecord record = record_from(thesis_minutes, [](double t) { return 500 - 10 * t; });
  record.points.insert(record.points.begin(), {0, {"entered", 30}});
  const EmptyingFit fit = fit_emptying(record);
  EXPECT_NEAR(*fit.t50_min, 25, 1e-9);
  EXPECT_NEAR(*fit.lag_min, 5, 1e-9);
  EXPECT_NEAR(*fit.rate_ml_per_min, 10, 1e-6);
  EXPECT_NEAR(fit.auc_ml_min, 500 * 35 - 5 * 35 * 35, 1e-6);
  EXPECT_NEAR(fit.retention.at(1).percent, 40, 1e-9);
  EXPECT_EQ(fit.fasting_ml, 30);
  EXPECT_EQ(fit.roles[0], PointRole::fasting);
  EXPECT_FALSE(fit.t50_extrapolated);
  EXPECT_THAT(fit.warnings, IsEmpty());
}

TEST(Fit, ExactPowerExponentialsGiveTheirHalfTime) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const double tau = random.uniform(20, 150), beta = random.uniform(0.6, 3);
    const auto record =
        record_from(long_minutes, [&](double t) { return 450 * std::exp(-std::pow(t / tau, beta)); });
    EXPECT_THAT(*fit_emptying(record, {EmptyingModel::powexp}).t50_min,
                WithinPercent(0.1, tau * std::pow(std::log(2), 1 / beta)));
  }
}

TEST(Fit, ExactLinearExponentialsGiveTheirHalfTime) {
  Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const double tau = random.uniform(15, 60), kappa = random.uniform(0, 2.5);
    const auto share = [&](double t) { return (1 + kappa * t / tau) * std::exp(-t / tau); };
    double t50 = 0;
    while (share(t50) > 0.5) t50 += 0.002;
    EXPECT_THAT(*fit_emptying(record_from(long_minutes, [&](double t) { return 450 * share(t); }),
                              {EmptyingModel::linexp})
                     .t50_min,
                WithinPercent(0.1, t50));
  }
}

TEST(Curve, HalvesWhenGastemptSaysItDoes) {
  EXPECT_NEAR(*(EmptyingCurve{EmptyingModel::linexp, 400, 60, 1.3}.minute_at(0.5)), 117.5556, 1e-3);
  EXPECT_NEAR(*(EmptyingCurve{EmptyingModel::linexp, 400, 20, 0.1}.minute_at(0.5)), 15.3411, 1e-3);
  EXPECT_NEAR(*(EmptyingCurve{EmptyingModel::powexp, 400, 120, 2}.minute_at(0.5)), 99.9066, 1e-3);
}

TEST(Fit, IntervalsCoverTheTruthOfNoisyCurves) {
  Random random(3);
  for (const EmptyingCurve& truth : {EmptyingCurve{EmptyingModel::linear, 500, -11},
                                     {EmptyingModel::linexp, 500, 35, 0.9},
                                     {EmptyingModel::powexp, 500, 55, 1.4}}) {
    constexpr int curves = 500;
    double covered = 0;
    for (int trial = 0; trial < curves; ++trial) {
      const auto record = record_from(truth.model == EmptyingModel::linear ? thesis_minutes : long_minutes,
                                      [&](double t) { return truth(t) + 15 * random.normal(); });
      covered += fit_emptying(record, {truth.model}).t50_interval_min->contains(*truth.minute_at(0.5))
                     ? 1.0 / curves
                     : 0;
    }
    EXPECT_NEAR(covered, 0.94, 0.04) << name_of(truth.model);
  }
}

TEST(Fit, IntervalsCoverTheTruthWhenScatterGrowsWithTheVolume) {
  Random random(4);
  const EmptyingCurve truth{EmptyingModel::powexp, 500, 50, 1.4};
  double covered = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const auto record =
        record_from(long_minutes, [&](double t) { return truth(t) * (1 + 0.04 * random.normal()); });
    covered += fit_emptying(record, {truth.model}).t50_interval_min->contains(*truth.minute_at(0.5)) ? 1 : 0;
  }
  EXPECT_NEAR(covered / 500, 0.94, 0.04);
}

TEST(Fit, SaysWhyThereIsNoHalfTime) {
  for (const EmptyingModel model : {EmptyingModel::linear, EmptyingModel::linexp, EmptyingModel::powexp}) {
    const auto reasons = [&](const EmptyingRecord& record) {
      const EmptyingFit fit = fit_emptying(record, {model});
      return fit.t50_min ? Warnings{} : fit.warnings;
    };
    EXPECT_THAT(reasons(record_from(thesis_minutes, [](double t) { return 300 + 4 * t; })), WarnsOf("rises"));
    EXPECT_THAT(reasons(record_from(thesis_minutes, [](double) { return 300; })), WarnsOf("never halves"));
    EXPECT_THAT(reasons(record_from({5, 10}, [](double t) { return 300 - t; })), WarnsOf("Too few"));
  }
}

TEST(Fit, ALineSaysWhenItIsTheWrongShape) {
  EXPECT_THAT(
      fit_emptying(record_from(thesis_minutes, [](double t) { return 500 * std::exp2(-t / 12); })).warnings,
      WarnsOf("t50 of 12.0 min"));
  EXPECT_THAT(
      fit_emptying(record_from(long_minutes, [](double t) { return 500 * std::exp2(-square(t / 60)); }))
          .warnings,
      WarnsOf("t50 of 60.0 min"));
}

TEST(Fit, WarnsOfRepeatedTimes) {
  EXPECT_THAT(
      fit_emptying(record_from({5, 5, 15, 15, 30, 30}, [](double t) { return 500 - 10 * t; })).warnings,
      WarnsOf("6 points at only 3 times"));
}

TEST(Fit, MarksAnExtrapolatedHalfTime) {
  const EmptyingFit fit = fit_emptying(record_from(thesis_minutes, [](double t) { return 500 - 4 * t; }));
  EXPECT_NEAR(*fit.t50_min, 62.5, 1e-9);
  EXPECT_TRUE(fit.t50_extrapolated);
}

TEST(Fit, LeavesOutExcludedPointsAndNamesATypingSlip) {
  EmptyingRecord record =
      record_from(thesis_minutes, [](double t) { return t == 15 ? 3500 : 500 - 10 * t + std::sin(t); });
  const EmptyingFit fit = fit_emptying(record);
  EXPECT_NEAR(*fit.t50_min, 25, 0.1);
  EXPECT_THAT(fit.warnings, WarnsOf("3500 ml at 15 min"));
  record.points[2].excluded = "Gas";
  EXPECT_EQ(fit_emptying(record).roles[2], PointRole::excluded);
  EXPECT_EQ(fit_emptying(record).t50_min, fit.t50_min);
}

TEST(Fit, TrustsAPointLessForAWideInterval) {
  EmptyingRecord record =
      record_from(thesis_minutes, [](double t) { return 500 - 10 * t + (t == 35 ? 40 : 0); });
  EXPECT_GT(*fit_emptying(record).t50_min, 26);
  for (auto& [minute, volume, excluded] : record.points) {
    const double half_width = minute == 35 ? 100 : 3;
    volume.interval_ml = {volume.volume_ml - half_width, volume.volume_ml + half_width};
  }
  EXPECT_NEAR(*fit_emptying(record).t50_min, 25, 0.05);
}

TEST(Fit, RecommendsTheModelThatMadeThePoints) {
  const EmptyingCurve rising{EmptyingModel::linexp, 400, 30, 2}, lagging{EmptyingModel::powexp, 400, 60, 3},
      line{EmptyingModel::linear, 400, -3};
  for (const EmptyingCurve& truth : {rising, lagging, line}) {
    EXPECT_EQ(fit_emptying(record_from(long_minutes, [&](double t) { return truth(t) + 2 * std::sin(t); }),
                           {std::nullopt})
                  .model,
              truth.model);
  }
}

TEST(Fit, GivesEachCompartmentItsHalfTime) {
  EmptyingRecord record = record_from(thesis_minutes, [](double t) { return 500 - 10 * t; });
  for (EmptyingPoint& point : record.points)
    point.volume.compartments = {320 - 8 * point.minute, 180 - 2 * point.minute};
  EXPECT_NEAR(*fit_emptying(record).proximal_t50_min, 20, 1e-9);
  EXPECT_NEAR(*fit_emptying(record).distal_t50_min, 45, 1e-9);
}

TEST(Antrum, MatchesPerlassTableAndKeepsToItsLimits) {
  EXPECT_NEAR(antral_volume(10, 40).volume_ml, 122, 0.5);
  EXPECT_THAT(antral_volume(10, 40).warnings, WarnsOf("right side"));
  EXPECT_THAT(refusal_of([] { antral_volume(10, 9); }), HasSubstr("adults"));
  EXPECT_THAT(refusal_of([] { antral_volume(900, 40); }), HasSubstr("500 ml"));
}

}  // namespace
}  // namespace cavum
