#include "cavum/formats/dicom_export.h"
#include "cavum/formats/dicom_origin.h"
#include "cavum/formats/volumes.h"
#include "exchange/exchange.h"
#include "support/painted_volume.h"

namespace cavum {
namespace {

class DicomOut : public Exchange {
 protected:
  static std::string errors_in(const Path& file) {
    return output_of(fmt::format(
        "command -v dciodvfy >/dev/null && (dciodvfy '{}' 2>&1 | grep -i -e ^Error -e abort || true)",
        file.string()));
  }

  /// What pydicom finds in each file, by the kind in its name. Each has passed dciodvfy.
  static std::map<std::string, nlohmann::json> exported(const std::string& exam) {
    std::map<std::string, nlohmann::json> found;
    const nlohmann::json result = json_of({"export", exam, "--what", "dicom", "-o", "out"});
    for (const Path file : result.at("files").get<std::vector<std::string>>()) {
      EXPECT_EQ(errors_in(file), "") << file;
      EXPECT_EQ(status(file).permissions() & std::filesystem::perms::others_all,
                std::filesystem::perms::none);
      const std::string kind = file.stem().string().substr(3);
      if (!found.contains(kind)) found[kind] = by_pydicom(file, kind == "report" ? "report.pdf" : "");
    }
    return found;
  }

  static double number(const nlohmann::json& report, const std::string& code, const std::string& unit) {
    for (const auto& entry : report.at("numbers")) {
      if (entry.at("code") == code && entry.at("unit") == unit) return entry.at("value");
    }
    return NAN;
  }

  static Vec3 centre_of(const nlohmann::json& solid) {
    const auto [x, y, z] = solid.at("centre").get<std::array<double, 3>>();
    return {x, y, z};
  }
};

TEST_F(DicomOut, AnExamGivesItsSegmentsMeasurementsAndReport) {
  write_exam("a.cavum", 20);
  json_of({"edit", "a.cavum", "--subject", "Żak, Jörg", "--patient-id", "P7"});
  const auto files = exported("a.cavum");
  const double true_ml = ball_ml(50) * 0.875;
  EXPECT_EQ(files.at("measurements").at("template"), "1500");
  EXPECT_THAT(number(files.at("measurements"), "118565006", "cm3"), WithinPercent(1, true_ml));
  EXPECT_NEAR(number(files.at("measurements"), "t50", "min"), 20, 0.3);
  EXPECT_THAT(files.at("segmentation").at("ml").get<double>(), WithinPercent(1, true_ml));
  EXPECT_LT(norm(centre_of(files.at("segmentation"))), 0.2);
  EXPECT_THAT(output_of("pdftotext report.pdf -"), HasSubstr("Half-emptying time"));
  for (const auto& [kind, file] : files) {
    EXPECT_EQ(file.at("PatientName"), "Żak^Jörg");
    EXPECT_EQ(file.at("PatientID"), "P7");
    EXPECT_EQ(file.at("StudyInstanceUID"), files.at("report").at("StudyInstanceUID"));
  }
}

TEST_F(DicomOut, ACineWithoutPosesGivesItsDistances) {
  write_bytes("cine.dcm", cine(3).file());
  json_of({"import", "cine.dcm", "-o", "a.cavum"});
  json_of({"distance", "a.cavum", "--from", "10,10", "--to", "40,10", "--save"});
  EXPECT_NEAR(number(exported("a.cavum").at("measurements"), "410668003", "mm"), 30 * 0.5, 1e-6);
}

TEST_F(DicomOut, ASegmentationLiesInTheSpaceOfItsStructures) {
  NEEDS_REAL_DATA("stomach/patient");
  json_of({"import", real_data("stomach/patient/rtstruct.dcm"), "-o", "a.cavum"});
  json_of({"export", "a.cavum", "--what", "dicom", "-o", "out"});
  EXPECT_EQ(read_dicom_origin("out/01-segmentation.dcm").value().frame_uid,
            read_dicom_origin(real_data("stomach/patient/ct")).value().frame_uid);
}

TEST_F(DicomOut, AVentricleGivesItsVolumeAndAnEchoReport) {
  const nlohmann::json heart = json_of({"simulate-heart", "-o", "h.nrrd", "--spacing", "2", "--frames", "6"});
  const auto point = [&](const char* key) {
    return fmt::format("{}", fmt::join(heart.at(key).get<std::vector<double>>(), ","));
  };
  json_of({"import", "h.nrrd", "-o", "h.cavum"});
  const nlohmann::json measured = json_of(
      {"ventricle", "h.cavum", "--apex=" + point("apex_mm"), "--base=" + point("base_mm"), "--store"});
  const auto files = exported("h.cavum");
  EXPECT_EQ(files.at("echo-report").at("template"), "5300");
  EXPECT_NEAR(number(files.at("echo-report"), "79990-8", "%"), measured.at("ef_percent"), 0.01);
  EXPECT_NEAR(number(files.at("echo-report"), "79995-7", "ml"), measured.at("edv_ml"), 0.01);
  EXPECT_THAT(files.at("segmentation").at("ml").get<double>(),
              WithinPercent(2, measured.at("edv_ml").get<double>()));
  EXPECT_TRUE(read_volume("out/01-volume.dcm", findings).bytes == read_volume("h.nrrd", findings).bytes);
}

// DCMTK packs a frame wrongly unless its pixels fill whole bytes.
TEST_F(DicomOut, OddTiltedGridsKeepEveryVoxelInItsPlace) {
  const Grid grid{{5, 7, 3}, translation({10, -20, 30}) * rotation({0.3, 0.2, 1}) * scaling({1, 2, 3})};
  for (const Transform& mirror : {Transform{}, scaling({1, 1, -1})}) {
    Vec3 sum;
    double count = 0;
    const VoxelVolume mask = painted_volume({grid.size, grid.space_from_voxel * mirror}, [&](Vec3 p) {
      if (std::sin(p.x * 7 + p.y * 3) < 0) return 0;
      sum = sum + p;
      ++count;
      return 1;
    });
    write_dicom_segmentation("mask.dcm", mask, {.name = "Odd", .site = code_of(Organ::stomach)},
                             {new_study(true), new_uid()});
    write_volume("volume.dcm", mask);
    for (const char* file : {"mask.dcm", "volume.dcm"}) {
      EXPECT_EQ(errors_in(file), "") << file;
      EXPECT_NEAR(by_pydicom(file).at("ml"), count * 6 / 1000, 1e-6) << file;
      EXPECT_LT(distance(centre_of(by_pydicom(file)), sum / count), 1e-4) << file;
    }
  }
}

}  // namespace
}  // namespace cavum
