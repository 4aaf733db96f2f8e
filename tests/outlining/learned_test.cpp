#include <oneapi/tbb/global_control.h>

#include "cavum/core/samples.h"
#include "support/checks.h"
#include "support/phantom_scans.h"
#include "support/real_images.h"
#include "support/shapes.h"

namespace cavum {
namespace {

/// Greys by the distance from (150, 120), in noise.
Image rings_image(const std::function<double(Vec2, double)>& grey, std::uint64_t seed = 4) {
  Random random(seed);
  Image image{{300, 240}};
  for (int y = 0; y < 240; ++y) {
    for (int x = 0; x < 300; ++x) {
      const Vec2 p{real(x), real(y)};
      image.bytes.push_back(static_cast<std::uint8_t>(
          std::min(255.0, grey(p, distance(p, {150, 120})) * random.uniform(0.6, 1.4))));
    }
  }
  return image;
}

Image dark_disc() {
  return rings_image([](Vec2, double radius) { return radius < 60 ? 25 : 140; });
}

FoundWall found_in(const Image& image, const Clicks& clicks, const EchoRegion& region = {},
                   WallSide side = WallSide::inner) {
  static const auto outliner = learned_outliner();
  return outliner->find(image, region, clicks, side);
}

TEST(Learned, FindsADiscFromAnywhereInIt) {
  for (const Vec2 seed : {Vec2{150, 120}, {108, 120}, {180, 150}}) {
    const FoundWall wall = found_in(dark_disc(), {seed});
    EXPECT_GT(dice_overlap(wall.curve_px, circle({150, 120}, 60)), 0.98);
    EXPECT_TRUE(wall.assessment.sure);
    EXPECT_EQ(wall.assessment.finder, "learned");
  }
}

TEST(Learned, IsNeverSureInPlainTissueOrOnABlankImage) {
  Random random(1);
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Image image = rings_image([&](Vec2, double) { return seed == 0 ? 0 : 12 * real(seed); }, seed);
    bool sure = false;
    refusal_of([&] {
      sure = found_in(image, {Vec2{random.uniform(30, 270), random.uniform(30, 210)}}).assessment.sure;
    });
    EXPECT_FALSE(sure) << seed;
  }
}

TEST(Learned, RefusesAnImageWithNothingToSee) {
  for (const auto& [width, height] : {std::pair(1, 1), {300, 1}, {2, 200}, {64, 64}}) {
    const Image image{{width, height},
                      std::vector<std::uint8_t>(static_cast<std::size_t>(width) * height, 90)};
    EXPECT_THROW(found_in(image, {Vec2{0, 0}}), InputError) << width << " by " << height;
  }
}

TEST(Learned, TellsTheInnerWallFromTheOuter) {
  // Mucosa, muscle and serosa.
  const Image image = rings_image([](Vec2, double r) {
    return r < 50 ? 20 : r < 54 ? 190 : r < 59 ? 55 : r < 62 ? 190 : 110;
  });
  const auto radius_of_wall = [&](WallSide side) {
    return std::sqrt(std::abs(signed_area(found_in(image, {Vec2{150, 120}}, {}, side).curve_px)) / pi);
  };
  EXPECT_NEAR(radius_of_wall(WallSide::inner), 50, 1.5);
  EXPECT_NEAR(radius_of_wall(WallSide::outer), 62, 2.5);
  EXPECT_THAT(refusal_of([&] { radial_outliner()->find(image, {}, {Vec2{150, 120}}, WallSide::outer); }),
              HasSubstr("only the inner wall"));
}

TEST(Learned, StaysInsideTheEchoRegion) {
  for (const EchoRegion& region :
       {EchoRegion{.clip = {{{115, 0}, {299, 165}}}}, EchoRegion{.fan = Fan{{150, -20}, -17, 40, 95, 400}}}) {
    const Polygon curve = found_in(dark_disc(), {Vec2{160, 125}}, region).curve_px;
    EXPECT_TRUE(std::ranges::all_of(curve, [&](Vec2 p) { return region.contains(p); }));
    EXPECT_LT(nearest_on_boundary(curve, {210, 120}).distance, 2);
    EXPECT_THAT(refusal_of([&] { found_in(dark_disc(), {Vec2{100, 110}}, region); }), HasSubstr("outside"));
  }
}

TEST(Learned, IgnoresCalipersAndText) {
  Image image = dark_disc();
  const auto ink = [&](int x, int y) { image.bytes[static_cast<std::size_t>(y) * 300 + x] = 255; };
  for (int along = -6; along <= 6; ++along) {
    for (const int x : {90, 210}) ink(x + along, 120), ink(x, 120 + along);
    for (int stroke = 0; stroke < 6; ++stroke) ink(130 + 7 * stroke + (stroke % 2) * along / 3, 100 + along);
  }
  for (int x = 90; x < 210; x += 4) ink(x, 120);
  EXPECT_GT(dice_overlap(found_in(image, {Vec2{150, 135}}).curve_px, circle({150, 120}, 60)), 0.975);
}

TEST(Learned, SeesTheSameInAnyPixelTypeAndWithAnyNumberOfThreads) {
  const Polygon usual = found_in(dark_disc(), {Vec2{150, 120}}).curve_px;
  GreyImage grey = to_grey(dark_disc());
  for (float& value : grey.values) value = 12 * value - 1000;
  Image wide{{300, 240, 1, PixelType::int16}};
  wide.bytes.resize(wide.format.bytes());
  store_samples(grey.values, PixelType::int16, wide.bytes.data());
  EXPECT_GT(dice_overlap(found_in(wide, {Vec2{150, 120}}).curve_px, usual), 0.99);
  const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
  EXPECT_TRUE(found_in(dark_disc(), {Vec2{150, 120}}).curve_px == usual);
}

TEST(Corrections, AreAlwaysObeyedByEitherFinder) {
  Random random(7);
  for (const auto& outliner : {learned_outliner(), radial_outliner()}) {
    for (int trial = 0; trial < 8; ++trial) {
      const double angle = random.uniform(0, 2 * pi);
      const Vec2 on_wall = Vec2{150, 120} + unit_at(angle) * random.uniform(35, 90),
                 outside = Vec2{150, 120} + unit_at(angle + pi) * random.uniform(30, 55);
      const Polygon curve =
          outliner->find(dark_disc(), {}, {Vec2{150, 120}, {on_wall}, {outside}}, WallSide::inner).curve_px;
      EXPECT_LT(nearest_on_boundary(curve, on_wall).distance, 0.5);
      EXPECT_FALSE(contains(curve, outside));
      EXPECT_TRUE(contains(curve, {150, 120}));
      EXPECT_FALSE(crosses_itself(curve));
    }
  }
}

TEST(Corrections, AClickOutsideRemovesALeak) {
  const Image image = rings_image(
      [](Vec2 p, double radius) { return radius < 50 || distance(p, {225, 120}) < 38 ? 25 : 140; });
  const Polygon lumen = circle({150, 120}, 50);
  const Polygon leaking = found_in(image, {Vec2{150, 120}, {{263, 120}}}).curve_px;
  ASSERT_LT(dice_overlap(leaking, lumen), 0.85);
  EXPECT_GT(dice_overlap(found_in(image, {Vec2{150, 120}, {}, {{228, 120}}}).curve_px, lumen), 0.95);
  const FoundWall without_seed =
      corrected_wall(*learned_outliner(), image, {}, leaking, {.outside = {{228, 120}}}, WallSide::inner);
  EXPECT_GT(dice_overlap(without_seed.curve_px, lumen), 0.92);
}

TEST(Learned, FindsTheLumenInTheMiddleWithoutAClick) {
  const Image image = rings_image([](Vec2 p, double) { return distance(p, {185, 135}) < 32 ? 25 : 140; });
  EXPECT_LT(distance(lumen_in_the_middle(*learned_outliner(), image, {}), {185, 135}), 10);
  EXPECT_THAT(refusal_of([&] {
                lumen_in_the_middle(*learned_outliner(), rings_image([](Vec2, double) { return 140; }), {});
              }),
              HasSubstr("Click inside"));
}

TEST(Learned, TakesALabsOwnModelAndRefusesWhatIsNone) {
  const std::string onnx = read_bytes(CAVUM_SOURCE_DIR "/resources/model/wall.onnx");
  EXPECT_LE(onnx.size(), 10'000'000U);
  const FoundWall wall =
      learned_outliner(onnx, "ours.onnx")->find(dark_disc(), {}, {Vec2{150, 120}}, WallSide::inner);
  EXPECT_TRUE(wall.curve_px == found_in(dark_disc(), {Vec2{150, 120}}).curve_px);
  EXPECT_EQ(wall.assessment.finder, "ours.onnx");
  std::string renamed = onnx;
  for (std::size_t at = 0; (at = renamed.find("quality", at)) != std::string::npos;) renamed[at] = 'd';
  for (const std::string& bad :
       {std::string(), std::string("text"), onnx.substr(0, onnx.size() / 2), renamed})
    EXPECT_THAT(refusal_of([&] { learned_outliner(bad, "bad"); }), HasSubstr("not a wall model"));
}

/// The figures of docs/validation.md on the test part, less a margin.
TEST(Learned, OutlinesRealImagesThatTrainingNeverSaw) {
  NEEDS_REAL_DATA("bmode/carotid/index.csv");
  const auto outliner = learned_outliner();
  std::vector<ClickScore> scores, sure;
  for (const char* set : {"breast-lesion", "carotid", "fetal-head", "fetal-head-labour", "liver-mass"}) {
    const std::vector<std::string> names = kept_from_training(set, "test");
    for (std::size_t i = 0; i < 15; ++i)
      scores.push_back(
          score_clicks(*outliner, {real_data("bmode") / set, names.at(i * names.size() / 15)}, 2));
  }
  std::ranges::copy_if(scores, std::back_inserter(sure),
                       [](const ClickScore& s) { return s.assessment.sure; });
  EXPECT_GE(mean_of(scores, &ClickScore::dice), 0.88);
  EXPECT_GE(mean_of(scores, &ClickScore::corrected_dice), 0.93);
  ASSERT_GE(sure.size(), scores.size() / 2);
  EXPECT_LE(mean_of(sure, [](const ClickScore& s) { return s.dice < 0.8 ? 1 : 0; }), 0.05);
  EXPECT_NEAR(mean_of(scores, [](const ClickScore& s) { return s.assessment.confidence - s.dice; }), 0, 0.03);
}

}  // namespace
}  // namespace cavum
