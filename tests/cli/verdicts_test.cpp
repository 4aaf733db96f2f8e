#include "cavum/formats/sequence.h"
#include "cavum/workflows/fusing.h"
#include "cavum/workflows/reconstructing.h"
#include "cli/command_line.h"
#include "support/ball_exam.h"

namespace cavum {
namespace {

class Verdicts : public CommandLine {
 protected:
  static std::vector<std::string> codes_in(const nlohmann::json& result) {
    std::vector<std::string> codes;
    for (const auto& finding : result.at("findings")) codes.push_back(finding.at("code"));
    EXPECT_EQ(codes.size(), result.at("warnings").size());
    return codes;
  }

  /// The ball as the fourth scan of an emptying exam, whose recording broke off after `frames`.
  static void write_cut_exam(std::size_t frames) {
    write_ball_exam("e.cavum");
    change_exam("e.cavum", [&](ExamFile&, Exam& exam) {
      outline_ball(exam);
      std::erase_if(exam.outlines, [&](const auto& row) { return row.second.frame->frame >= frames; });
      Sweep sweep = exam.sweep(1);
      sweep.frames.resize(frames);
      exam.sweeps.at(1).sweep = std::make_shared<const Sweep>(sweep);
      exam.sweeps.at(1).cut_short = true;
      exam.scans.at(1).minute = 10;
    });
    write_exam("e.cavum", 30);
  }
};

TEST_F(Verdicts, SoundOutlinesAndTheirCurveAreGood) {
  write_exam("e.cavum", 20);
  for (const auto& [command, items] : {std::pair("volume", "scans"), {"emptying", "records"}}) {
    const auto result = json_of({command, "e.cavum"});
    EXPECT_EQ(result.at("verdict"), "good");
    for (const auto& item : result.at(items)) {
      EXPECT_EQ(item.at("verdict"), "good");
      EXPECT_THAT(codes_in(item), IsEmpty());
    }
  }
}

TEST_F(Verdicts, ASweepThatBrokeOffInTheOrganIsWithheldAndLeftOutOfTheCurve) {
  write_cut_exam(5);
  const auto scan = json_of({"volume", "e.cavum", "--scan", "1"}).at("scans").at(0);
  EXPECT_EQ(scan.at("verdict"), "unusable");
  EXPECT_THAT(codes_in(scan), testing::IsSupersetOf({"cut-short", "open-end"}));
  const std::string number = fmt::format("{:.1f} ml", scan.at("volume_ml").get<double>());
  EXPECT_THAT(run({"volume", "e.cavum", "--scan", "1"}).out,
              AllOf(HasSubstr("Withheld"), Not(HasSubstr(number))));

  const auto record = json_of({"emptying", "e.cavum", "--table", "t.csv"}).at("records").at(0);
  EXPECT_THAT(record.at("t50_min").get<double>(), WithinPercent(2, 30));
  EXPECT_EQ(record.at("points").at(1).at("role"), "unusable");
  EXPECT_THAT(codes_in(record), testing::Contains("unusable-points"));
  // A table keeps the verdict, so the point does not come back with it.
  json_of({"batch", "e.cavum", "-o", "batch.csv"});
  for (const char* table : {"t.csv", "batch.csv"}) {
    EXPECT_THAT(read_bytes(table), HasSubstr("cut-short"));
    EXPECT_THAT(json_of({"emptying", table}).at("records").at(0).at("t50_min").get<double>(),
                WithinPercent(2, 30));
  }
}

TEST_F(Verdicts, OneCompartmentBesideASweepWithoutOutlinesIsUnusable) {
  write_ball_exam("e.cavum");
  change_exam("e.cavum", [](ExamFile&, Exam& exam) {
    outline_ball(exam);
    add_sweep(exam, exam.sweeps.at(1));
  });
  EXPECT_EQ(json_of({"volume", "e.cavum"}).at("verdict"), "check");
  change_exam("e.cavum", [](ExamFile&, Exam& exam) {
    for (auto& [id, outline] : exam.outlines) outline.compartment = Compartment::proximal;
  });
  EXPECT_EQ(json_of({"volume", "e.cavum"}).at("verdict"), "unusable");
}

TEST_F(Verdicts, AnOverrulingNeedsAReasonAndCoversOnlyWhatWasKnown) {
  write_cut_exam(5);
  EXPECT_EQ(run({"edit", "e.cavum", "--scan", "1", "--overrule", ""}).status, 2);
  EXPECT_THAT(run({"edit", "e.cavum", "--scan", "2", "--overrule", "Why not"}).errors,
              HasSubstr("counts already"));
  json_of({"edit", "e.cavum", "--scan", "1", "--overrule", "Only the fundus is wanted"});
  const auto scan = [] { return json_of({"volume", "e.cavum", "--scan", "1"}).at("scans").at(0); };
  EXPECT_EQ(scan().at("verdict"), "check");
  EXPECT_THAT(scan().at("warnings").at(0), HasSubstr("Only the fundus is wanted"));
  EXPECT_EQ(json_of({"emptying", "e.cavum"}).at("records").at(0).at("verdict"), "check");

  json_of({"deidentify", "e.cavum", "-o", "copy.cavum"});
  EXPECT_THAT(run({"volume", "copy.cavum"}).out,
              AllOf(HasSubstr("is used for this reason"), Not(HasSubstr("fundus"))));

  change_exam("e.cavum",
              [](ExamFile&, Exam& exam) { std::erase(exam.scans.at(1).overruling->codes, "cut-short"); });
  EXPECT_EQ(scan().at("verdict"), "unusable");
  json_of({"edit", "e.cavum", "--scan", "1", "--uphold"});
  EXPECT_THAT(codes_in(scan()), Not(testing::Contains("overruled")));
}

TEST_F(Verdicts, AnUnusableVolumeIsNotSentAsAMeasurement) {
  write_cut_exam(5);
  for (const Id scan : {2, 3, 4})
    change_exam("e.cavum", [&](ExamFile&, Exam& exam) { remove_scan(exam, scan); });
  json_of({"export", "e.cavum", "--what", "dicom", "-o", "out"});
  EXPECT_FALSE(std::filesystem::exists("out/01-segmentation.dcm"));
  EXPECT_THAT(run({"export", "e.cavum", "-o", "s.seg.nrrd"}).errors, HasSubstr("unusable"));
  constexpr const char* volume_code = "118565006";
  EXPECT_THAT(read_bytes("out/01-measurements.dcm"),
              AllOf(HasSubstr("unusable"), Not(HasSubstr(volume_code))));
}

TEST_F(Verdicts, ACohortLeavesOutARecordThatDoesNotEmptyAndInheritsChecks) {
  std::string table = "record,minute,volume_ml,verdict\n";
  for (const int t50_min : {20, 22, 24, 26, 900}) {
    for (const int minute : {5, 15, 25, 35})
      table += fmt::format("r{},{},{},{}\n", t50_min, minute, 500 - 250.0 * minute / t50_min + minute % 4,
                           t50_min == 20 ? "check" : "");
  }
  write_bytes("t.csv", table);
  const auto cohort = json_of({"emptying", "t.csv", "--population"}).at("cohort");
  EXPECT_NEAR(cohort.at("t50_mean_min"), 23, 1);
  EXPECT_THAT(codes_in(cohort), testing::IsSupersetOf({"records-without-t50", "doubtful-records"}));
}

TEST_F(Verdicts, TheFillersEjectionFractionIsWithheldOnCoarseVoxels) {
  const auto heart = json_of({"simulate-heart", "-o", "h.nii", "--spacing", "4"});
  const auto point = [&](const char* key) {
    return fmt::format("{}", fmt::join(heart.at(key).get<std::vector<double>>(), ","));
  };
  const std::vector<std::string> call{
      "ventricle", "h.nii", "--apex=" + point("apex_mm"), "--base=" + point("base_mm"), "--method", "filler"};
  EXPECT_EQ(json_of(call).at("verdict"), "unusable");
  EXPECT_THAT(run(call).out, AllOf(HasSubstr("Ejection fraction: Withheld"), Not(HasSubstr(" ml"))));
}

TEST_F(Verdicts, WhatInfoSaysOfAScaleEveryMeasurementSaysToo) {
  write_ball_exam("e.cavum");
  change_exam("e.cavum", [](ExamFile&, Exam& exam) {
    outline_ball(exam);
    Sweep sweep = exam.sweep(1);
    sweep.calibration->probe_from_image = {};  // as a file has it that was never calibrated
    exam.sweeps.at(1).sweep = std::make_shared<const Sweep>(sweep);
  });
  for (const std::vector<std::string>& call : std::vector<std::vector<std::string>>{
           {"info", "e.cavum"},
           {"distance", "e.cavum", "--from", "10,10", "--to", "50,10"},
           {"volume", "e.cavum"},
           {"reconstruct", "e.cavum", "--method", "nearest", "-o", "v.nrrd"},
           {"report", "e.cavum", "-o", "r.pdf"}}) {
    const auto result = json_of(call);
    EXPECT_EQ(result.at("verdict"), "check") << call[0];
    EXPECT_THAT(codes_in(result), testing::Contains("unusual-pixel-size")) << call[0];
  }
}

TEST_F(Verdicts, ACalibrationsFindingsGoWithItsFileAndEndWithIt) {
  write_ball_exam("e.cavum");
  change_exam("e.cavum", [](ExamFile&, Exam& exam) { outline_ball(exam); });
  Sweep calibrated{.calibration = Calibration{scaling({0.5, 0.5, 1})}};
  write_plus_config("good.xml", calibrated);
  calibrated.calibration_findings = {{"views-scatter", Severity::check, "The views scatter."}};
  write_plus_config("poor.xml", calibrated);
  json_of({"edit", "e.cavum", "--config", "poor.xml"});
  EXPECT_THAT(codes_in(json_of({"volume", "e.cavum"})), ElementsAre("views-scatter"));
  json_of({"edit", "e.cavum", "--config", "good.xml"});
  EXPECT_THAT(codes_in(json_of({"volume", "e.cavum"})), IsEmpty());
}

TEST_F(Verdicts, ImportTakesTheConfigurationBesideASweepAsTheWindowDoes) {
  json_of({"simulate", "-o", "scan", "--volume", "200"});
  std::vector<Path> sweeps;
  for (const Path& file : files_below("scan")) {
    if (is_raster_file(file)) sweeps.push_back(file);
  }
  EXPECT_THAT(codes_in(json_of({"import", sweeps.at(0), "-o", "e.cavum"})),
              testing::Contains("calibration-beside-sweep"));
  EXPECT_FALSE(json_of({"info", "e.cavum"}).at("spacing_mm").is_null());
  // The finding names the file, and has gone into the voxel volume too.
  json_of({"reconstruct", "e.cavum", "--method", "nearest", "--spacing", "4", "--store"});
  json_of({"deidentify", "e.cavum", "-o", "copy.cavum"});
  EXPECT_THAT(read_bytes("copy.cavum"), Not(HasSubstr(".xml")));
}

TEST_F(Verdicts, ATableIsKnownByItsHeadingsHoweverTheyAreSpaced) {
  for (const auto& [text, kind] :
       {std::pair("Time (min),Volume (ml)\n5,400\n15,300\n25,200\n35,120\n", "emptying"),
        {"Time (min);Volume (ml)\r\n5;400,5\r\n15;300\r\n25;200\r\n", "emptying"},
        {"Time (min)\tVolume (ml)\n5\t400\n15\t300\n25\t200\n", "emptying"},
        {"Time (s)\n0.4\n1.2\n2.0\n2.8\n", "beats"}}) {
    write_bytes("t.csv", text);
    EXPECT_EQ(json_of({"info", "t.csv"}).at("kind"), kind) << text;
  }
}

TEST(Fingerprints, TellPeaksApartThatSumAlikeAndStillKnowTheFirstKind) {
  Exam exam;
  const Id scan = add_scan(exam, {});
  exam.sweeps[1] = {scan, 7, std::make_shared<const Sweep>(Sweep{.rotary = BeamGeometry{}}), {{1}, {2}, {3}}};
  const StoredVoxels fused{.scan = scan, .made_from = rotary_fingerprint(exam, scan)};
  EXPECT_THAT(findings_of(exam, fused), IsEmpty());
  EXPECT_THAT(findings_of(exam, StoredVoxels{.scan = scan, .made_from = "beats: 7 6"}), IsEmpty());
  exam.sweeps[1].peaks = {{0.75}, {2}, {3.25}};
  EXPECT_TRUE(has_finding(findings_of(exam, fused), "voxels-out-of-date"));
}

}  // namespace
}  // namespace cavum
