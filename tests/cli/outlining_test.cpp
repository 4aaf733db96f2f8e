#include "cavum/core/curve.h"
#include "cavum/formats/picture.h"
#include "cli/command_line.h"
#include "support/ball_exam.h"

namespace cavum {
namespace {

class OutlineCommands : public CommandLine {
 protected:
  static Exam stored() { return ExamFile("e.cavum", ExamFile::Access::read).load(); }

  static Polygon curve_in(const nlohmann::json& pairs) {
    Polygon curve;
    for (const auto& pair : pairs) curve.push_back({pair.at(0), pair.at(1)});
    return curve;
  }

  /// Proposals on the whole ball, of which those from `first_unsure` on are then doubted.
  static void propose_ball(std::size_t first_unsure) {
    write_ball_exam("e.cavum");
    json_of({"outline", "e.cavum", "--frame", "5", "--middle", "--carry", "--save"});
    change_exam("e.cavum", [&](ExamFile&, Exam& exam) {
      for (auto& [id, outline] : exam.outlines) {
        if (outline.frame->frame >= first_unsure) outline.assessment = {.confidence = 0.7};
      }
    });
  }
};

TEST_F(OutlineCommands, AnImageIsOutlinedAndCorrectedByEitherFinder) {
  write_picture("ball.png", ball_picture(5));
  for (const char* method : {"learned", "radial"}) {
    const auto found = json_of({"outline", "ball.png", "--seed", "90,110", "--method", method});
    EXPECT_GT(dice_overlap(curve_in(found.at("points_px")), circle(ball_centre_px, ball_radius_px(5))), 0.98);
    EXPECT_TRUE(found.at("sure"));
    EXPECT_GT(found.at("confidence"), 0.9);
    EXPECT_GT(found.at("seen_share"), 0.9);
    const Polygon corrected =
        curve_in(json_of({"outline", "ball.png", "--seed", "90,110", "--method", method, "--wall", "175,100",
                          "--wall", "100,25", "--outside", "55,110"})
                     .at("points_px"));
    for (const Vec2 wall : {Vec2{175, 100}, {100, 25}})
      EXPECT_LT(nearest_on_boundary(corrected, wall).distance, 0.5);
    EXPECT_FALSE(contains(corrected, {55, 110}));
  }
}

TEST_F(OutlineCommands, BadModelsAndClicksAreRefusedWithTheCause) {
  write_picture("ball.png", ball_picture(5));
  const auto outline = [](std::vector<std::string> more) {
    more.insert(more.begin(), {"outline", "ball.png", "--seed", "90,110"});
    return run(more);
  };
  std::filesystem::copy_file(CAVUM_SOURCE_DIR "/resources/model/wall.onnx", "lab.onnx");
  EXPECT_THAT(outline({"--model", "lab.onnx", "--json"}).out, HasSubstr("lab.onnx"));
  EXPECT_THAT(outline({"--model", "ball.png"}).errors, HasSubstr("ball.png: This is not a wall model"));
  EXPECT_THAT(outline({"--model", "none.onnx"}).errors, HasSubstr("none.onnx"));
  EXPECT_THAT(outline({"--wall", "300,5"}).errors, HasSubstr("outside the image"));
  EXPECT_EQ(outline({"--method", "radial", "--side", "outer"}).status, 1);
  EXPECT_EQ(outline({"--method", "radial", "--model", "lab.onnx"}).status, 2);
  EXPECT_EQ(outline({"--middle"}).status, 2);
}

TEST_F(OutlineCommands, ASpeckIsNeverAccepted) {
  write_ball_exam("e.cavum");
  for (const char* seed : {"12,15", "185,30", "20,180"})
    run({"outline", "e.cavum", "--frame", "5", "--seed", seed, "--carry", "--accept"});
  json_of({"edit", "e.cavum", "--accept"});
  for (const auto& [id, outline] : stored().outlines) EXPECT_FALSE(outline.accepted);
}

TEST_F(OutlineCommands, ProposalsShowTheirVolumeAndSectionBeforeTheyCount) {
  propose_ball(ball_frames);
  const auto review = json_of({"review", "e.cavum", "--frame", "3", "--sheet", "sheet.png"});
  EXPECT_THAT(review.at("proposed_volume_ml").get<double>(), WithinPercent(3, ball_ml(30)));
  EXPECT_GT(dice_overlap(curve_in(review.at("section_px").at(0)), circle(ball_centre_px, ball_radius_px(3))),
            0.98);
  EXPECT_GT(read_picture("sheet.png").sweep.format.width, 1000);
  EXPECT_EQ(run({"volume", "e.cavum"}).status, 1);
  json_of({"review", "e.cavum", "--accept-sure"});
  EXPECT_EQ(volume_of({"volume", "e.cavum"}), review.at("proposed_volume_ml"));
}

TEST_F(OutlineCommands, AVolumeIsWithheldWhileMuchOfTheOrganIsUnsure) {
  propose_ball(5);
  EXPECT_THAT(json_of({"edit", "e.cavum", "--accept"}).at("warnings").dump(), HasSubstr("7 unsure outlines"));
  EXPECT_THAT(run({"volume", "e.cavum"}).errors, HasSubstr("Much of the organ has only unsure proposals"));
  std::vector<int> numbers;
  const auto review = json_of({"review", "e.cavum"});
  for (const auto& proposal : review.at("proposals")) numbers.push_back(proposal.at("outline"));
  const Exam before = stored();
  EXPECT_THAT(run({"review", "e.cavum", "--accept", fmt::format("{},999", numbers[0])}).errors,
              HasSubstr("no proposal 999"));
  EXPECT_TRUE(stored() == before);
  json_of({"review", "e.cavum", "--accept", fmt::format("{}", fmt::join(numbers, ","))});
  EXPECT_THAT(volume_of({"volume", "e.cavum"}), WithinPercent(3, ball_ml(30)));
}

TEST_F(OutlineCommands, ACorrectionReplacesALeakingOutlineAndChangesNoAcceptedOneUntilItIsAccepted) {
  write_ball_exam("e.cavum");
  change_exam("e.cavum", [](ExamFile&, Exam& exam) {
    for (const std::size_t frame : {4, 5, 6}) {
      Polygon points = circle(ball_centre_px, ball_radius_px(frame), 24);
      for (Vec2& p : points) p.x = std::min(p.x, frame == 5 ? 102.0 : 125.0);
      exam.outlines.at(add_outline(exam, {1, frame}, points, Origin::carried)).accepted = true;
    }
  });
  const Exam before = stored();
  const auto correct = [](const char* how) {
    return json_of({"outline", "e.cavum", "--frame", "5", "--seed", "80,100", "--wall", "160,100", how});
  };
  EXPECT_EQ(correct("--save").at("improved_neighbours"), 0);
  for (const Id id : {1, 2, 3}) EXPECT_TRUE(stored().outlines.at(id) == before.outlines.at(id));
  EXPECT_EQ(correct("--accept").at("improved_neighbours"), 2);
  ASSERT_EQ(stored().outlines.size(), 3U);
  for (const auto& [id, outline] : stored().outlines) {
    EXPECT_TRUE(outline.accepted);
    EXPECT_GT(dice_overlap(smooth_curve(outline.points_px),
                           circle(ball_centre_px, ball_radius_px(outline.frame->frame))),
              0.97);
  }
}

TEST_F(OutlineCommands, OuterWallsDoNotMixIntoALumensVolume) {
  write_ball_exam("e.cavum");
  const auto outline = [](const char* side) {
    json_of({"outline", "e.cavum", "--frame", "5", "--middle", "--side", side, "--carry", "--accept-unsure"});
    return json_of({"volume", "e.cavum"});
  };
  EXPECT_THAT(outline("outer").dump(), HasSubstr("includes the wall itself"));
  const auto both = outline("inner");
  EXPECT_TRUE(json_of({"outline", "e.cavum", "--frame", "5", "--middle", "--side", "outer", "--carry"})
                  .at("proposed_volume_ml")
                  .is_null());
  EXPECT_THAT(both.dump(), HasSubstr("of the outer wall left out"));
  EXPECT_THAT(both.at("scans").at(0).at("volume_ml").get<double>(), WithinPercent(3, ball_ml(30)));
}

TEST_F(OutlineCommands, OneClickMeasuresTheRealTumour) {
  NEEDS_REAL_DATA("tumour/tumour-x10.igs.mha");
  json_of({"import", real_data("tumour/tumour-x10.igs.mha"), "-o", "imported.cavum"});
  for (const auto& [frame, seed] : {std::pair("91", "130,108"), {"144", "160,118"}, {"196", "150,123"}}) {
    std::filesystem::copy_file("imported.cavum", "e.cavum",
                               std::filesystem::copy_options::overwrite_existing);
    json_of({"outline", "e.cavum", "--frame", frame, "--seed", seed, "--carry", "--accept"});
    const auto scan = json_of({"volume", "e.cavum"}).at("scans").at(0);
    EXPECT_NEAR(scan.at("volume_ml"), 187.5, 12.5) << frame;
    // The author's range is 13 % wide, and a reader's choice of edge is no better known.
    EXPECT_GT(scan.at("interval_ml").at(1).get<double>() - scan.at("interval_ml").at(0).get<double>(), 25);
  }
}

}  // namespace
}  // namespace cavum
