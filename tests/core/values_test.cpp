#include "cavum/core/edit.h"
#include "cavum/core/statistics.h"
#include "cavum/core/student.h"
#include "cavum/core/text.h"
#include "support/checks.h"

namespace cavum {
namespace {

TEST(Statistics, MatchesAnscombesFirstSet) {
  const std::vector<double> x{10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5};
  const std::vector<double> y{8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68};
  const Line line = fit_line(x, y);
  EXPECT_NEAR(line.intercept, 3.0001, 1e-4);
  EXPECT_NEAR(line.slope, 0.5001, 1e-4);
  EXPECT_NEAR(line.r, 0.8164, 1e-4);
  EXPECT_NEAR(standard_deviation(x), std::sqrt(11.0), 1e-12);
  EXPECT_EQ(quantile(x, 0.5), 9);
}

TEST(Statistics, MatchesTheTableOfStudentsT) {
  EXPECT_NEAR(t_95(4), 2.776, 1e-3);
  EXPECT_NEAR(two_sided_p(3.169, 10), 0.01, 1e-4);
}

TEST(Text, ReadsWholeNumbersAndClockTimesOnly) {
  EXPECT_EQ(parse_number("-1.5e2"), -150);
  EXPECT_EQ(parse_number("12abc"), std::nullopt);
  EXPECT_EQ(parse_clock_minutes("9:05"), 545);
  EXPECT_EQ(parse_clock_minutes("12:30 AM"), 30);
  EXPECT_EQ(parse_clock_minutes("1:00:30 pm"), 780.5);
  EXPECT_EQ(parse_clock_minutes("9:75"), std::nullopt);
}

TEST(Edit, ItsInverseRestoresAddedChangedAndRemovedRows) {
  const Exam before{.scans = {{1, {.minute = 5}}, {2, {.minute = 10}}}};
  const Exam after{.details = {.subject = "A"}, .scans = {{2, {.minute = 12}}, {3, {}}}};
  Exam exam = before;
  const Edit inverse = apply_edit(exam, difference(before, after, "Change"));
  EXPECT_TRUE(exam == after);
  apply_edit(exam, inverse);
  EXPECT_TRUE(exam == before);
}

}  // namespace
}  // namespace cavum
