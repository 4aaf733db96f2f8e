#include "cavum/formats/picture.h"
#include "cavum/formats/sequence.h"
#include "cavum/formats/volumes.h"
#include "cavum/storage/exam_file.h"
#include "cli/command_line.h"
#include "support/painted_volume.h"
#include "support/sweeps.h"

namespace cavum {
namespace {

class Voxels : public CommandLine {
 protected:
  Voxels() {
    const SweepSource ball = painted_sweep(100, 0.6, parallel_poses(60, 1, translation({-30, -30, -30})),
                                           [](Vec3 p, Vec2) { return norm(p) < 20 ? 20 : 200; });
    write_sequence("ball.mha", {ball.sweep, ball.replay()});
    write_plus_config("ball.xml", ball.sweep);
  }
};

TEST_F(Voxels, GoFromASweepOrAnExamToAVolumeInMl) {
  const auto made =
      json_of({"reconstruct", "ball.mha", "--config", "ball.xml", "-o", "v.nii.gz", "--mask", "mask.nrrd"});
  EXPECT_EQ(made.at("size"), nlohmann::json({61, 61, 60}));
  for (const char* key : {"read", "reconstruct", "write"}) EXPECT_GT(made.at("seconds").at(key), 0);
  EXPECT_EQ(json_of({"info", "mask.nrrd"}).at("size"), made.at("size"));
  const auto measured = [](const std::string& file) {
    return json_of({"view", file, "--surface", "darker", "--at", "0,0,0"}).at("volume_ml").get<double>();
  };
  EXPECT_THAT(measured("v.nii.gz"), WithinPercent(1.5, dark_ball_ml));

  json_of({"import", "ball.mha", "--config", "ball.xml", "-o", "e.cavum"});
  EXPECT_GT(json_of({"reconstruct", "e.cavum", "--method", "lmap-ms", "--store"}).at("energies").size(), 3);
  EXPECT_THAT(measured("e.cavum"), WithinPercent(1.5, dark_ball_ml));
  json_of({"import", "ball.mha", "--config", "ball.xml", "--scan", "1", "-o", "e.cavum"});
  EXPECT_THAT(json_of({"view", "e.cavum"}).at("warnings").dump(), HasSubstr("have changed"));
}

TEST_F(Voxels, KeepToAConfiguredExtent) {
  std::string xml = read_bytes("ball.xml");
  write_bytes("part.xml", xml.insert(xml.find("OutputSpacing"),
                                     R"(OutputOrigin="-10 0 5" OutputExtent="2 12 0 20 0 4" )"));
  for (const auto& [spacing, size] : {std::pair("1", Index3{11, 21, 5}), {"2", {6, 11, 3}}}) {
    json_of({"reconstruct", "ball.mha", "--config", "part.xml", "--spacing", spacing, "--method", "linear",
             "-o", "v.mha"});
    Findings findings;
    const VoxelVolume part = read_volume("v.mha", findings);
    EXPECT_EQ(part.grid().size, size);
    EXPECT_EQ(part.grid().position(0, 0, 0), (Vec3{-8, 0, 5}));
    EXPECT_THAT((std::array{part.bytes.front(), part.bytes.back()}), ElementsAre(20, 200));
  }
}

TEST_F(Voxels, AreSlicedRenderedAndOutlined) {
  write_volume("ball.nrrd", dark_ball());
  json_of({"view", "ball.nrrd", "--slice", "2", "--at", "0,0,0", "--pixels", "64", "--picture", "slice.png"});
  const GreyImage slice = to_grey(read_picture("slice.png").next_image());
  EXPECT_THAT((std::array{slice.at(32, 30), slice.at(3, 3)}), ElementsAre(20, 200));
  json_of({"view", "ball.nrrd", "--render", "maximum", "--window", "0,400", "--pixels", "64", "--picture",
           "mip.png"});
  EXPECT_NEAR(to_grey(read_picture("mip.png").next_image()).at(32, 30), 128, 1);
  const auto points =
      json_of({"view", "ball.nrrd", "--outline", "--at", "1,2,3", "--normal", "1,1,1"}).at("points_mm");
  ASSERT_GT(points.size(), 20);
  for (const auto& p : points) EXPECT_NEAR(norm(Vec3{p[0], p[1], p[2]}), 20, 0.3);
}

TEST_F(Voxels, KeepTheirOutlinesAndDistancesInAnExam) {
  write_volume("ball.nrrd", dark_ball());
  EXPECT_EQ(run({"view", "ball.nrrd", "--distance", "0,0,0,3,4,0", "--store"}).status, 2);
  json_of({"import", "ball.nrrd", "-o", "e.cavum"});
  for (const char* slice : {"1", "2", "3"})
    json_of({"view", "e.cavum", "--outline", "--at", "0,0,0", "--slice", slice, "--store"});
  EXPECT_THAT(volume_of({"volume", "e.cavum"}), WithinPercent(4, dark_ball_ml));
  EXPECT_EQ(run({"view", "e.cavum", "--distance", "0,0,0,300,0,0", "--store"}).status, 1);
  EXPECT_EQ(json_of({"view", "e.cavum", "--distance", "0,0,0,3,4,0", "--store"}).at("distances_mm").at(0), 5);
  EXPECT_THAT(ExamFile("e.cavum", ExamFile::Access::read).load().voxels.at(1).rulers,
              ElementsAre(Ruler{{0, 0, 0}, {3, 4, 0}}));
}

TEST_F(Voxels, AreOutlinedThroughFromOneSlice) {
  write_volume("ball.nrrd", dark_ball());
  json_of({"import", "ball.nrrd", "-o", "e.cavum"});
  EXPECT_GE(
      json_of({"view", "e.cavum", "--outline", "--at", "3,2,8", "--normal", "0,1,2", "--carry", "--store"})
          .at("accepted"),
      10);
  EXPECT_THAT(volume_of({"volume", "e.cavum"}), WithinPercent(2, dark_ball_ml));
}

TEST_F(Voxels, AreRefusedWithTheCause) {
  EXPECT_THAT(run({"reconstruct", "ball.mha", "-o", "v.nrrd"}).errors, HasSubstr("no calibration"));
  EXPECT_THAT(
      run({"reconstruct", "ball.mha", "--config", "ball.xml", "--spacing", "0.001", "-o", "v.nrrd"}).errors,
      HasSubstr("Use a spacing of"));
  EXPECT_FALSE(std::filesystem::exists("v.nrrd"));
  EXPECT_EQ(run({"reconstruct", "ball.mha", "--config", "ball.xml", "-o", "ball.mha"}).status, 2);
  EXPECT_EQ(run({"reconstruct", "ball.mha", "-o", "v.png"}).status, 2);
  EXPECT_THAT(run({"view", "ball.mha"}).errors, HasSubstr("Reconstruct it first"));
}

TEST_F(Voxels, ASweepTakesAConfigurationAmongTheFiles) {
  json_of({"import", "ball.xml", "ball.mha", "-o", "e.cavum"});
  EXPECT_NEAR(json_of({"info", "e.cavum"}).at("spacing_mm").at(0).get<double>(), 0.6, 1e-6);
  std::filesystem::copy_file("ball.xml", "other.xml");
  EXPECT_THAT(run({"import", "ball.mha", "other.xml", "--config", "ball.xml", "-o", "e.cavum"}).errors,
              HasSubstr("Choose one"));
  EXPECT_THAT(run({"import", "ball.xml", "-o", "e.cavum"}).errors, HasSubstr("This is a PLUS configuration"));
}

}  // namespace
}  // namespace cavum
