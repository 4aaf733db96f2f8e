#include "cavum/core/random.h"
#include "support/checks.h"
#include "support/hearts.h"

namespace cavum {
namespace {

Ecg simulated_ecg(const RotaryScan& scan) {
  std::vector<Vec2> samples;
  for (const Frame& frame : scan.sweep().frames)
    samples.insert(samples.end(), frame.ecg.begin(), frame.ecg.end());
  return evenly_sampled(samples);
}

TEST(RPeaks, AreFoundAtAnyRatePolarityAndScale) {
  std::uint64_t seed = 0;
  for (const double rate_hz : {125.0, 250.0, 360.0, 1000.0, 2000.0}) {
    for (const float gain : {1.0F, -900.0F}) {
      const RotaryScan scan(
          {.seconds = 20, .beat_s = gain > 0 ? 0.5 : 1.2, .ecg_hz = rate_hz, .seed = ++seed});
      Ecg ecg = simulated_ecg(scan);
      for (float& mv : ecg.mv) mv = gain * (mv + 3);
      const Interval inner{ecg.start_s + 0.2, ecg.end_s() - 0.2};
      std::vector<double> truth = scan.r_peaks_s(), found = find_r_peaks(ecg);
      for (auto* times : {&truth, &found})
        std::erase_if(*times, [&](double time_s) { return !inner.contains(time_s); });
      EXPECT_THAT(found, testing::Pointwise(testing::DoubleNear(0.008), truth))
          << rate_hz << " Hz, gain " << gain;
    }
  }
}

TEST(RPeaks, MatchTheCardiologistsLabels) {
  NEEDS_REAL_DATA("ecg/100.hea");
  for (const auto& [record, beats, least] : {std::tuple("ecg/100", 2273U, 99.5), {"ecg/207", 1860U, 99.0}}) {
    Findings findings;
    const PeakScore score = score_peaks(find_r_peaks(read_ecg(real_data(record), {}, findings)),
                                        real_data(record) += ".atr", 360);
    EXPECT_EQ(score.labelled, beats);
    EXPECT_GE(score.sensitivity_percent, least);
    EXPECT_GE(score.predictivity_percent, least);
  }
}

TEST(RPeaks, AreNotTakenFromTWavesThatAreTaller) {
  Ecg ecg{0, 500, std::vector<float>(5000)};
  for (std::size_t i = 0; i < ecg.mv.size(); ++i) {
    const double since_s = std::fmod(ecg.time_s(i), 1) - 0.3;
    ecg.mv[i] = static_cast<float>(std::exp(-square(since_s / 0.01) / 2) +
                                   1.5 * std::exp(-square((since_s - 0.28) / 0.04) / 2));
  }
  const std::vector<double> found = find_r_peaks(ecg);
  ASSERT_EQ(found.size(), 10);
  EXPECT_NEAR(found[4], 4.3, 0.002);
}

TEST(RPeaks, AreRefusedInAFlatLineOrNoise) {
  Ecg ecg{0, 500, std::vector<float>(5000, 0.4F)};
  EXPECT_THAT(refusal_of([&] { find_r_peaks(ecg); }), HasSubstr("flat"));
  Random random(1);
  for (float& mv : ecg.mv) mv = static_cast<float>(random.normal());
  EXPECT_THAT(refusal_of([&] { find_r_peaks(ecg); }), HasSubstr("noise"));
}

TEST(Beats, RoundAnEctopicPeakOrExcludedHaveNoPhase) {
  const std::vector<RPeak> peaks{{0}, {1}, {2}, {2.6}, {4}, {5, true}, {6}, {7.05}};
  const std::vector<Beat> beats = beats_between(peaks);
  EXPECT_EQ(phase_at(beats, 1.25), 0.25);
  EXPECT_NEAR(*phase_at(beats, 6.525), 0.5, 1e-12);
  for (const double time_s : {-0.1, 2.3, 3.5, 5.5, 7.1}) EXPECT_FALSE(phase_at(beats, time_s)) << time_s;
}

}  // namespace
}  // namespace cavum
