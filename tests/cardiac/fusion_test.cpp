#include <tbb/global_control.h>

#include "support/checks.h"
#include "support/hearts.h"

namespace cavum {
namespace {

constexpr RotaryOptions coarse_probe{.beams = 48, .samples = 90};

TEST(Fusion, AdaptiveHasUnderAQuarterOfNearestsError) {
  EXPECT_LT(ellipsoid_error_mm(coarse_probe, FusionMethod::adaptive, 4),
            0.25 * ellipsoid_error_mm(coarse_probe, FusionMethod::nearest, 4));
}

TEST(Fusion, PutsEachBeamAtItsOwnPlaceAndPhase) {
  const RotaryScan scan(coarse_probe);
  Sweep sweep = scan.sweep();
  sweep.format.type = PixelType::float32;
  const auto field = [](Vec3 p, double phase) { return p.x + 2 * p.y + p.z + 20 * std::sin(2 * pi * phase); };
  for (const auto& [method, most] : {std::pair(FusionMethod::nearest, 5.0),
                                     {FusionMethod::binning, 2.5},
                                     {FusionMethod::isis, 3.0},
                                     {FusionMethod::adaptive, 0.1}}) {
    const Fusion fusion = fuse(sweep, frames_of(scan, field), true_peaks(scan), {method, 16, 5});
    EXPECT_LT(mean_absolute_error(fusion.volume, 130,
                                  [&](double phase) { return [=](Vec3 p) { return field(p, phase); }; }),
              most)
        << name_of(method);
  }
}

TEST(Fusion, AdaptiveIsNearestToTheTruthUnderSpeckle) {
  const RotaryScan scan(coarse_probe);
  const Heart heart;
  const std::vector<GreyImage> pictures = grey_pictures(scan.recording(heart));
  const auto fused = [&](FusionMethod method) {
    return fuse(scan.sweep(), pictures, true_peaks(scan), {method, 16, 4}).volume;
  };
  const VoxelVolume adaptive = fused(FusionMethod::adaptive);
  for (const auto other : {FusionMethod::isis, FusionMethod::binning})
    EXPECT_LT(speckled_error(adaptive, heart, 130), speckled_error(fused(other), heart, 130));
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  EXPECT_TRUE(fused(FusionMethod::adaptive) == adaptive);
}

TEST(Fusion, EstimatesTheRotationWhereNoAngleWasMeasured) {
  for (const double hz : {4.2, 7.7}) {
    const RotaryScan scan({.turns_per_s = hz, .beams = 48, .samples = 90, .measures_angle = false});
    const Fusion fusion =
        fuse(scan.sweep(), grey_pictures(scan.recording(Heart())), true_peaks(scan), {.spacing_mm = 8});
    EXPECT_TRUE(fusion.rotation_estimated);
    EXPECT_THAT(fusion.rotation_hz, WithinPercent(0.05, hz));
  }
}

TEST(Fusion, WarnsWhenRotationAndHeartLock) {
  const auto sampled = [](const RotaryOptions& options) {
    const RotaryScan scan(options);
    return sampling_of(scan.sweep(), *Rotation::measured(scan.sweep().frames),
                       beats_between(true_peaks(scan)));
  };
  EXPECT_THAT(sampled({.turns_per_s = 6, .beat_s = 1, .beat_sd_s = 0}).warnings, WarnsOf("locked"));
  EXPECT_THAT(sampled({}).warnings, IsEmpty());
}

TEST(Fusion, NamesTooFewBeatsAndClocksThatDoNotOverlap) {
  const RotaryScan scan({.seconds = 4, .beams = 16, .samples = 16});
  const auto refusal = [&](const std::vector<RPeak>& peaks) {
    return refusal_of([&] { fuse(scan.sweep(), frames_of(scan, ellipsoid_distance_mm), peaks, {}); });
  };
  const double start_s = *scan.frame(0).time_s;
  EXPECT_THAT(refusal({{start_s + 1}, {start_s + 2}}), HasSubstr("beat"));
  EXPECT_THAT(refusal({{start_s + 100}, {start_s + 101}, {start_s + 102}, {start_s + 103}, {start_s + 104}}),
              HasSubstr("overlap"));
}

}  // namespace
}  // namespace cavum
