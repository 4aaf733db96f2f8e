#include "cavum/core/statistics.h"
#include "cavum/formats/meshes.h"
#include "cli/command_line.h"

namespace cavum {
namespace {

TEST_F(CommandLine, TheDemoIsMeasuredFromItsOutlines) {
  json_of({"demo", "out"});
  const auto scans = json_of({"volume", "out/demo.cavum"}).at("scans");
  ASSERT_EQ(scans.size(), 7U);
  for (const auto& scan : scans) {
    EXPECT_THAT(scan.at("volume_ml").get<double>(),
                WithinPercent(scan.at("minute") == 0 ? 8 : 3, scan.at("true_ml").get<double>()));
    EXPECT_NE(scan.at("volume_ml"), scan.at("true_ml"));
  }
  EXPECT_NEAR(json_of({"emptying", "out/demo.cavum"}).at("records").at(0).at("t50_min"), 22, 1);
  EXPECT_THAT(output_of("pdftotext out/demo.pdf -"), HasSubstr("SIMULATED"));
  EXPECT_GT(std::filesystem::file_size("out/demo.png"), 10'000U);
}

TEST_F(CommandLine, ThreeClicksOnAnImportedScanGiveItsVolume) {
  json_of({"simulate", "--volume", "380", "--seed", "4", "-o", "scan"});
  const auto info = json_of({"info", "scan/distal.igs.mha", "--config", "scan/config.xml"});
  EXPECT_EQ(info.at("kind"), "sweep");
  EXPECT_EQ(info.at("size"), nlohmann::json({500, 400}));
  EXPECT_EQ(info.at("tracked_frames"), 28);
  EXPECT_TRUE(json_of({"info", "scan/distal.igs.mha"}).at("spacing_mm").is_null());
  EXPECT_THAT(volume_of({"volume", "scan/outlines.csv"}), WithinPercent(3, 380));
  EXPECT_GT(
      json_of({"outline", "scan/distal.igs.mha", "--seed", "250,210", "--frame", "9"}).at("points_px").size(),
      20U);

  json_of({"import", "scan/proximal.igs.mha", "scan/distal.igs.mha", "--config", "scan/config.xml", "-o",
           "e.cavum"});
  json_of({"outline", "e.cavum", "--sweep", "2", "--frame", "7", "--seed", "250,210", "--carry", "--accept"});
  const auto scan = json_of({"volume", "e.cavum", "--compare"}).at("scans").at(0);
  EXPECT_THAT(scan.at("volume_ml").get<double>(), WithinPercent(2, 380));
  // So many outlines leave little but the error that they share.
  EXPECT_LT(scan.at("interval_ml").at(0), 380);
  EXPECT_GT(scan.at("interval_ml").at(1), 380);
  EXPECT_EQ(scan.at("by_method_ml").at("surface"), scan.at("volume_ml"));
  EXPECT_TRUE(scan.at("by_method_ml").at("ffd").is_null()) << "there is no template";
}

TEST_F(CommandLine, EveryMethodGivesAnIntervalAndItsMesh) {
  write_table("ball.csv", outline_table(ball_outlines(40, 16)));
  write_table("template.csv", outline_table(ball_outlines(30, 10)));
  for (const std::string method : {"surface", "dot-product", "ffd"}) {
    std::vector<std::string> arguments{"volume", "ball.csv", "--method", method, "--mesh", "ball.stl"};
    if (method == "ffd") arguments.insert(arguments.end(), {"--template", "template.csv"});
    const auto scan = json_of(arguments).at("scans").at(0);
    EXPECT_EQ(scan.at("method"), method);
    EXPECT_THAT(scan.at("volume_ml").get<double>(), WithinPercent(3, ball_ml(40)));
    EXPECT_TRUE((Interval{scan.at("interval_ml").at(0), scan.at("interval_ml").at(1)}.contains(ball_ml(40))));
    EXPECT_NEAR(volume_ml(read_mesh("ball.stl")), scan.at("volume_ml"), 0.01);
  }
}

TEST_F(CommandLine, ExportedOutlinesGiveTheExamsVolume) {
  json_of({"simulate", "--volume", "200", "-o", "e.cavum"});
  json_of({"export", "e.cavum", "--what", "outlines", "-o", "outlines.xlsx"});
  EXPECT_THAT(volume_of({"volume", "outlines.xlsx"}), WithinPercent(0.05, volume_of({"volume", "e.cavum"})));
  EXPECT_EQ(json_of({"export", "e.cavum", "--what", "measurements", "-o", "m.csv"}).at("rows"), 17);
}

TEST_F(CommandLine, BadInputGetsOneLineAndNoOutput) {
  scratch.write("bad.csv", "contour,x_mm,y_mm,z_mm\n1,0,0,0\n1,x,0,0\n");
  for (const Outcome& outcome : {run({"volume", "bad.csv", "--json"}),
                                 run({"import", "bad.csv", "-o", "e.cavum"}), run({"info", "bad.csv"})}) {
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.errors, HasSubstr("bad.csv: Line 3"));
    EXPECT_EQ(std::ranges::count(outcome.errors, '\n'), 1);
    EXPECT_EQ(outcome.out, "");
  }
  EXPECT_FALSE(std::filesystem::exists("e.cavum"));
}

TEST_F(CommandLine, AWrongCallExitsWith2AndNoCallOpensTheWindow) {
  for (const Outcome& outcome :
       {run({"volume"}), run({"volum"}), run({"volume", "a.csv", "--method", "guess"}),
        run({"outline", "a.png", "--seed", "5"})}) {
    EXPECT_EQ(outcome.status, 2) << outcome.errors;
  }
  EXPECT_EQ(run({}).status, 77);
}

}  // namespace
}  // namespace cavum
