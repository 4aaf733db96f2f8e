#include "cavum/formats/picture.h"
#include "cavum/workflows/importing.h"
#include "exchange/exchange.h"

namespace cavum {
namespace {

class Poses : public Exchange {
 protected:
  static constexpr int frames = 12;

  /// The probe turns about z, and moves across its picture.
  static Transform pose(int frame) {
    return translation({210, -40, 300}) * euler_rotation(50, 0, 90) * translation({0, 0, 6.0 * frame});
  }

  static std::string table(const std::string& headings, const std::function<std::string(int)>& row,
                           int rows = frames) {
    std::string text = headings;
    for (int frame = 0; frame < rows; ++frame) text.append(row(frame)).append("\n");
    return text;
  }

  static std::string matrix(const Transform& transform) {
    return fmt::format("{:.8f}", fmt::join(to_rows(transform), " "));
  }

  Outcome import(const std::string& poses, std::vector<std::string> more = {}) {
    std::filesystem::remove("a.cavum");
    more.insert(more.begin(),
                {"import", pictures, "--poses", scratch.write("poses.csv", poses), "-o", "a.cavum"});
    return run(more);
  }

  void expect_placed(const std::string& poses, const std::vector<std::string>& more = {}) {
    ASSERT_EQ(import(poses, more).errors, "");
    const Exam exam = exam_in("a.cavum");
    for (const int frame : {0, frames - 1})
      EXPECT_LT(
          distance((*exam.sweep(1).reference_from_image(frame))(Vec2{20, 30}), pose(frame)(Vec2{10, 15})),
          1e-3);
  }

  std::string pictures = scratch.write("cine.dcm", cine(frames).file());
};

TEST_F(Poses, PlaceACineFromMatricesQuaternionsOrAngles) {
  expect_placed(table("", [](int f) { return matrix(pose(f)); }));
  expect_placed(table("x_cm;y_cm;z_cm;yaw;pitch;roll\n", [](int f) {
    std::string row =
        fmt::format("{};{};{};50;0;90", pose(f).origin.x / 10, pose(f).origin.y / 10, pose(f).origin.z / 10);
    std::ranges::replace(row, '.', ',');
    return row;
  }));
  // The product of 50 degrees about z and 90 about x. The rows run backwards, and are numbered from 1.
  const double c = std::cos(radians(25)) * std::sqrt(0.5), s = std::sin(radians(25)) * std::sqrt(0.5);
  expect_placed(table("frame,x,y,z,qw,qx,qy,qz\n", [&](int row) {
    const Vec3 p = pose(frames - 1 - row).origin;
    return fmt::format("{},{},{},{},{},{},{},{}", frames - row, p.x, p.y, p.z, c, c, s, s);
  }));
}

TEST_F(Poses, InMetresTransposedOrTooFewAreCaught) {
  const std::string metres = table("", [](int f) {
    Transform small = pose(f);
    small.origin = small.origin / 1000;
    return matrix(small);
  });
  EXPECT_THAT(import(metres).errors, HasSubstr("may be in metres"));
  EXPECT_FALSE(std::filesystem::exists("a.cavum"));
  EXPECT_THAT(import(metres, {"--preview", "--plot", "frames.png"}).out, HasSubstr("cannot be imported"));
  EXPECT_TRUE(std::filesystem::exists("frames.png"));
  expect_placed(metres, {"--pose-unit", "m"});

  const std::string by_columns = table("", [](int f) {
    std::string row;
    for (int i = 0; i < 16; ++i) row += fmt::format("{:.8f} ", to_rows(pose(f)).at(i % 4 * 4 + i / 4));
    return row;
  });
  EXPECT_THAT(import(by_columns).errors, HasSubstr("transposed"));
  expect_placed(by_columns, {"--transposed"});
  EXPECT_THAT(import(table("",
                           [](int f) {
                             return matrix(translation(pose(f).origin) * inverse(euler_rotation(50, 0, 90)));
                           }))
                  .out,
              HasSubstr("rotations transposed"));
  EXPECT_THAT(import(table(
                         "", [](int f) { return matrix(pose(f)); }, frames - 1))
                  .errors,
              HasSubstr("12 frames and 11 poses"));
}

TEST_F(Poses, AreLostWhereNaNAndNeverPairedAgainstTheirNumbers) {
  expect_placed(table("x,y,z,yaw,pitch,roll\n", [](int f) {
    const Vec3 p = pose(f).origin;
    return f == 3 ? "NaN,NaN,NaN,NaN,NaN,NaN" : fmt::format("{},{},{},50,0,90", p.x, p.y, p.z);
  }));
  EXPECT_EQ(exam_in("a.cavum").sweep(1).tracked_frames(), 11U);
  const auto with_a_gap = [](int f) { return fmt::format("{},200,0,{},0,0,0", f < 5 ? f : f + 10, 6 * f); };
  EXPECT_THAT(import(table("frame,x,y,z,yaw,pitch,roll\n", with_a_gap)).errors, HasSubstr("from 0 to 21"));
}

TEST_F(Poses, NeedACalibrationThatAgreesWithTheScanner) {
  expect_placed(table("", [](int f) { return matrix(pose(f)); }));
  write_plus_config("probe.xml", {.calibration = Calibration{scaling({0.3, 0.3, 0.3})}});
  EXPECT_THAT(run({"edit", "a.cavum", "--scan", "1", "--config", "probe.xml"}).out,
              HasSubstr("makes it 0.5 mm"));
  EXPECT_TRUE(exam_in("a.cavum").sweep(1).region.clip) << "the scanner's echo region stays";

  json_of({"export", "a.cavum", "--what", "sweeps", "-o", "out"});
  EXPECT_THAT(run({"import", "out/scan-1-sweep-1.igs.mha", "--pixel-size", "0.2", "-o", "b.cavum"}).errors,
              HasSubstr("not only a scale"));
}

TEST_F(Poses, PlaceAFolderOfPicturesInTheOrderOfTheirNumbers) {
  for (int frame = 0; frame < frames; ++frame)
    write_picture(fmt::format("scan/frame{}.png", frame),
                  {{64, 48}, std::vector(std::size_t{64} * 48, static_cast<std::uint8_t>(frame))});
  pictures = "scan";
  expect_placed(table("", [](int f) { return matrix(pose(f)); }), {"--pixel-size", "0.5"});
  const ExamFile file("a.cavum", ExamFile::Access::read);
  EXPECT_EQ(file.picture(file.load().sweeps.at(1), 10).bytes.at(0), 10);
}

TEST_F(Poses, APreviewOfAFolderStopsWhenCancelled) {
  for (int frame = 0; frame < frames; ++frame) write_bytes(fmt::format("scan/{}.dcm", frame), cine(1).file());
  int reports = 0;
  EXPECT_THROW(preview_poses("scan", {}, Progress([&](double) { return ++reports < 3; })), Cancelled);
  EXPECT_EQ(reports, 3);
}

}  // namespace
}  // namespace cavum
