#include <fmt/format.h>

#include "cavum/core/text.h"
#include "cavum/emptying/agreement.h"
#include "emptying/records.h"
#include "support/checks.h"

namespace cavum {
namespace {

EmptyingRecord halving_at(double t50, const std::string& subject, const std::string& group) {
  EmptyingRecord record = record_from(thesis_minutes, [&](double t) { return 600 - 300 * t / t50; });
  record.name = fmt::format("{} {} {}", subject, group, t50);
  record.subject = subject;
  record.group = group;
  return record;
}

/// Student's data on sleep, whose tests are printed in R's manual.
TEST(Cohort, TestsMatchTheSleepData) {
  const std::vector<double> first{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2},
      second{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4};
  std::vector<EmptyingRecord> records;
  for (std::size_t i = 0; i < first.size(); ++i) {
    records.push_back(halving_at(25 + first[i], std::to_string(i), "a"));
    records.insert(records.begin() + 1, halving_at(25 + second[i], std::to_string(i), "b"));
  }
  const Cohort cohort = analyse_cohort(records, {});
  ASSERT_EQ(cohort.comparisons.size(), 2U);
  for (const GroupComparison& test : cohort.comparisons) {
    EXPECT_NEAR(test.difference_min, 1.58, 1e-9);
    EXPECT_NEAR(test.t, test.paired ? 4.0621 : 1.8608, 1e-4);
    EXPECT_NEAR(test.degrees_of_freedom, test.paired ? 9 : 17.776, 1e-3);
    EXPECT_NEAR(test.p, test.paired ? 0.002833 : 0.07939, 1e-5);
    EXPECT_NEAR(test.interval_min.high, test.paired ? 2.4598858 : 3.3654832, 1e-5);
  }
}

TEST(Cohort, SeparatesVariationBetweenAndWithinSubjects) {
  const Cohort cohort = analyse_cohort(
      {halving_at(18, "A", ""), halving_at(22, "A", ""), halving_at(27, "B", ""), halving_at(33, "B", "")},
      {});
  EXPECT_EQ(cohort.all.t50_min.count, 2U);
  EXPECT_NEAR(cohort.all.t50_min.mean, 25, 1e-9);
  EXPECT_NEAR(*cohort.all.t50_inter_cv_percent, 100 * std::sqrt(50.0) / 25, 1e-6);
  EXPECT_NEAR(*cohort.all.t50_intra_cv_percent, 100 * std::sqrt(8.0) / 20, 1e-6);
  EXPECT_NEAR(cohort.all.mean_curve.at(0).volume_ml.mean,
              600 - 1500 * (1 / 18.0 + 1 / 22.0 + 1 / 27.0 + 1 / 33.0) / 4, 1e-9);
}

/// Bland and Altman's own peak flows, from their paper of 1986.
TEST(Agreement, MatchesThePeakFlowMeters) {
  const Agreement agreement = agreement_of({{512, 494},
                                            {430, 395},
                                            {520, 516},
                                            {428, 434},
                                            {500, 476},
                                            {600, 557},
                                            {364, 413},
                                            {380, 442},
                                            {658, 650},
                                            {445, 433},
                                            {432, 417},
                                            {626, 656},
                                            {260, 267},
                                            {477, 478},
                                            {259, 178},
                                            {350, 423},
                                            {451, 427}});
  EXPECT_NEAR(agreement.bias, -2.1, 0.05);
  EXPECT_NEAR(agreement.sd, 38.8, 0.05);
  EXPECT_NEAR(agreement.bias_interval.low, -22.0, 0.1);
  EXPECT_NEAR(agreement.limits.high, 73.9, 0.1);
}

std::vector<EmptyingRecord> population_of(EmptyingCurve typical, std::vector<double>& true_t50) {
  Random random(9);
  std::vector<EmptyingRecord> records;
  for (int r = 0; r < 24; ++r) {
    const EmptyingCurve curve{typical.model, typical.v0_ml + 50 * random.normal(),
                              typical.pace * std::exp(0.25 * random.normal()),
                              typical.shape * std::exp(0.25 * random.normal())};
    true_t50.push_back(*curve.minute_at(0.5));
    records.push_back(record_from(r % 3 == 0 ? std::vector<double>{0, 10, 20, 30} : long_minutes,
                                  [&](double t) { return curve(t) + 12 * random.normal(); }));
    records.back().name = records.back().subject = std::to_string(r + 10);
  }
  return records;
}

TEST(Population, AgreesWithRsNlme) {
  if (output_of("command -v Rscript || true").empty()) GTEST_SKIP() << "Rscript is absent";
  for (const auto& [typical, formula] :
       {std::pair(EmptyingCurve{EmptyingModel::powexp, 450, 60, 1.4},
                  "v0 * exp(-(minute / exp(lt))^exp(ls))"),
        std::pair(EmptyingCurve{EmptyingModel::linexp, 450, 35, 1.2},
                  "v0 * (1 + exp(ls - lt) * minute) * exp(-minute / exp(lt))")}) {
    std::vector<double> true_t50;
    const std::vector<EmptyingRecord> records = population_of(typical, true_t50);
    std::string table = "record minute vol\n";
    for (const EmptyingRecord& record : records) {
      for (const EmptyingPoint& point : record.points)
        table += fmt::format("{} {} {}\n", record.name, point.minute, point.volume.volume_ml);
    }
    const Scratch scratch;
    const std::string script = fmt::format(R"(library(nlme)
      fit <- nlme(vol ~ {}, read.table("{}", header = TRUE), fixed = v0 + lt + ls ~ 1, random = pdDiag(v0 + lt + ls ~ 1),
                  groups = ~record, start = c(450, 3.8, 0.2), method = "ML")
      cat(fixef(fit), fit$sigma, coef(fit)$lt))",
                                           formula, scratch.write("table", table).string());
    const std::vector<double> r =
        parse_numbers(output_of(fmt::format("Rscript '{}'", scratch.write("fit.R", script).string())))
            .value();

    const PopulationFit fit = fit_population(records, typical.model);
    EXPECT_THAT(fit.typical.v0_ml, WithinPercent(0.1, r.at(0)));
    EXPECT_THAT(fit.typical.pace, WithinPercent(0.1, std::exp(r.at(1))));
    EXPECT_THAT(fit.typical.shape, WithinPercent(0.1, std::exp(r.at(2))));
    EXPECT_THAT(fit.residual_sd_ml, WithinPercent(0.5, r.at(3)));
    for (std::size_t i = 0; i < records.size(); ++i)
      EXPECT_THAT(fit.curves[i]->pace, WithinPercent(0.3, std::exp(r.at(4 + i))));
  }
}

TEST(Population, SteadiesSparseRecords) {
  std::vector<double> true_t50;
  const Cohort cohort = analyse_cohort(population_of({EmptyingModel::powexp, 450, 60, 1.4}, true_t50),
                                       {{EmptyingModel::powexp}, true});
  double alone = 0, together = 0;
  for (std::size_t r = 0; r < true_t50.size(); r += 3) {
    if (!cohort.fits[r].t50_min) continue;
    alone += std::abs(*cohort.fits[r].t50_min - true_t50[r]);
    together += std::abs(*cohort.t50_min[r] - true_t50[r]);
  }
  EXPECT_LT(together, 0.7 * alone);
}

}  // namespace
}  // namespace cavum
