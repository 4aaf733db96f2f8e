#include "cavum/formats/volumes.h"
#include "cavum/storage/exam_file.h"
#include "cli/command_line.h"

namespace cavum {
namespace {

TEST_F(CommandLine, UnfoldsACtFromASeedOrALabelMapAndReportsIt) {
  json_of({"simulate-ct", "--spacing", "2", "-o", "ct.nii"});
  const auto seeded =
      json_of({"unfold", "ct.nii", "--seed", "50,5,25", "-o", "flat.nrrd", "--picture", "wall.png"});
  EXPECT_GE(seeded.at("wall_shown_percent"), 98);
  EXPECT_EQ(seeded.at("inverted_cells"), 0);
  EXPECT_EQ(json_of({"info", "wall.png"}).at("size")[0], json_of({"info", "flat.nrrd"}).at("size")[0]);
  EXPECT_EQ(run({"unfold", "ct.nii", "--seed", "-60,5,60", "-o", "none.nrrd"}).status, 1);
  EXPECT_EQ(run({"unfold", "ct.nii", "-o", "none.nrrd"}).status, 2);

  Findings findings;
  const VoxelVolume ct = read_volume("ct.nii", findings);
  std::vector<float> labels = values_of(ct);
  for (float& value : labels) value = value < -480 ? 3 : 0;
  write_volume("mask.nrrd", volume_from(ct.grid(), labels, PixelType::uint8));
  const auto masked = json_of({"unfold", "ct.nii", "--mask", "mask.nrrd"});
  EXPECT_GT(masked.at("volume_ml"), seeded.at("volume_ml").get<double>() + 20);  // it has the ducts too
  json_of({"import", "ct.nii", "mask.nrrd", "-o", "exam.cavum"});
  EXPECT_EQ(json_of({"unfold", "exam.cavum", "--store"}).at("area_cm2"), masked.at("area_cm2"));
  json_of({"report", "exam.cavum", "-o", "report.pdf"});
  EXPECT_THAT(output_of("pdftotext report.pdf -"), HasSubstr("Unfolded stomach"));

  const auto rulers = [] {
    return ExamFile("exam.cavum", ExamFile::Access::read).load().voxels.at(1).wall_rulers;
  };
  const auto at = json_of({"unfold", "exam.cavum", "--locate", "30,5,0"})
                      .at("located_mm")
                      .at(0)
                      .get<std::array<double, 2>>();
  json_of({"unfold", "exam.cavum", "--store", "--distance",
           fmt::format("{0},{1},{0},{2}", at[0], at[1], at[1] + 10)});
  ASSERT_EQ(rulers().size(), 1U);
  EXPECT_NEAR(distance(rulers()[0].from_mm, rulers()[0].to_mm), 10, 2);
  json_of({"unfold", "exam.cavum", "--interval", "5", "--store"});
  EXPECT_THAT(rulers(), IsEmpty()) << "it would run another way on the new sheet";
}

TEST_F(CommandLine, UnfoldsAnUltrasoundVolumeFromItsOutlines) {
  const double true_ml = json_of({"simulate", "--frames", "60", "-o", "exam.cavum"}).at("true_ml");
  json_of({"reconstruct", "exam.cavum", "--spacing", "2", "--method", "linear", "--store"});
  const auto made = json_of({"unfold", "exam.cavum", "--picture", "wall.png"});
  EXPECT_THAT(made.at("volume_ml").get<double>(), WithinPercent(5, true_ml));
  EXPECT_TRUE(made.at("distended"));
}

TEST_F(CommandLine, UnfoldsARealCtFromItsStructuresAndSaysThatItIsNotDistended) {
  NEEDS_REAL_DATA("stomach/patient/ct");
  const auto made = json_of({"unfold", real_data("stomach/patient/ct"), "--mask",
                             real_data("stomach/patient/rtstruct.dcm"), "--structure", "Stomach_duo_planCT"});
  EXPECT_THAT(made.at("volume_ml").get<double>(), WithinPercent(2, 273.86));
  EXPECT_GE(made.at("wall_shown_percent"), 98);
  EXPECT_EQ(made.at("inverted_cells"), 0);
  EXPECT_THAT(made.at("warnings").get<Warnings>(), WarnsOf("not distended"));
}

}  // namespace
}  // namespace cavum
