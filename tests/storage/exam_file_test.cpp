#include "cavum/storage/exam_file.h"

#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <sstream>

#include "cavum/core/random.h"
#include "support/checks.h"

namespace cavum {
namespace {

/// What a warning becomes that was stored without a finding.
Findings unclassified(const char* warning) { return {{"unclassified", Severity::check, warning}}; }

using Access = ExamFile::Access;

Image picture_of(std::size_t frame) { return {{3, 2}, {1, 2, 3, 4, 5, static_cast<std::uint8_t>(frame)}}; }

/// Every field of format 1 differs from its default. format-1.sql holds this exam, and neither ever changes.
Exam format_1_exam() {
  const Transform pose{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}, {0.1, 2, 1.0 / 3}};
  const Sweep sweep{
      "distal",
      {3, 2},
      {{1.5, true, pose, {{"Probe", "Tracker", pose, true}}},
       {{}, false, {}, {{"Probe", "Tracker", {}, false}}, {TrackingFault::lost, TrackingFault::fast}}},
      Calibration{scaling({0.25, 0.5, 1}), 0.8, "probe.xml"},
      {EchoRegion::Clip{{0, 0}, {2, 1}}, Fan{{1, -1}, -30, 40, 1, 9}},
      "Tracker",
      true};
  const Outline outline{{{0, 0, 1}, {9, 0, 1}, {0, 9, 1.25}}, 2, Compartment::whole, "7"};
  const VolumeSettings settings{VolumeMethod::ffd, 1.1,         0.4,
                                Plane{{1, 2, 3}},  {{1, 2, 3}}, {4, FfdForm::published, 0.01}};
  return {{"Zoë \"7\"",
           "broth",
           "R1",
           "two\nlines",
           "2026-01-31",
           "09:15",
           Organ::bladder,
           {"Water", 300, {0, 7.5}},
           true,
           {EmptyingModel::powexp, {1, 90}, {45}}},
          {{1, {12.5, settings, 4, {outline}, {}, "Gas", 321.5}},
           {4,
            {.entered = VolumeSummary{"antral-area",
                                      120,
                                      Interval{100, 140},
                                      Compartments{70, 50},
                                      {"An estimate."},
                                      unclassified("An estimate.")}}}},
          {{2, {1, 1, std::make_shared<const Sweep>(sweep)}}},
          {{1,
            {1,
             FrameId{2, 1},
             {{0, 0}, {2, 0.5}, {1, 1}},
             {},
             Compartment::distal,
             Origin::carried,
             true,
             false}},
           {3, {.scan = 4, .imported = outline, .origin = Origin::imported}}},
          {{1, {{2, 0}, {0, 0}, {2, 1}}}}};
}

VoxelVolume format_2_voxels() {
  return {{{{2, 1, 1}, translation({1, 2, 3}) * scaling({0.5, 1, 2})}, PixelType::int16, 2, 0.04, true},
          {1, 2, 3, 4, 5, 6, 7, 8},
          {measured_voxel, unscanned}};
}

/// The same for the fields that format 2 adds, and format-2.sql.
Exam format_2_exam() {
  Exam exam = format_1_exam();
  Sweep sweep = exam.sweep(2);
  sweep.rotary = {90, 0.3, 1e-4};
  sweep.frames[0].rotation_deg = 17.5;
  sweep.frames[0].ecg = {{1.5, -0.25}};
  exam.sweeps.at(2) = {1, 1, std::make_shared<const Sweep>(sweep), {{1.25, true}}};
  const VentricleSetup marks{{1, 2, 3},
                             {4, 5, 6},
                             1,
                             VentricleMethod::filler,
                             {{1, {7, 8, 9}}},
                             {{1, {9, 8, 7}}},
                             FillerVariant::traced_with_base,
                             4};
  const UnfoldSetup choices{
      Vec3{3, 2, 1},       5,   7, {Plane{{1, 1, 1}}}, {{0, 0, 1}, {0, 9, 1}}, Vec3{2, 2, 2},
      UnfoldSolver::paper, 5.5, 2};
  exam.voxels[1] = {1,
                    2,
                    format_2_voxels().format,
                    true,
                    "echo",
                    "linear",
                    "0.5 mm",
                    "0.1.0",
                    "sweeps",
                    rotation({}),
                    {9, 8.5},
                    {"A gap."},
                    {{{1, 0, 0}, {0, 1, 0}}},
                    VentricleStudy{marks, {120, 48.5}, 91, {"Unclear."}, "0.1.0", unclassified("Unclear.")},
                    choices,
                    true,
                    {{{2, 0, 0}, {0, 2, 0}}}};
  exam.voxels[1].findings = unclassified("A gap.");
  return exam;
}

std::string fixture(const std::string& name) {
  return (std::ostringstream() << std::ifstream(CAVUM_SOURCE_DIR "/tests/storage/" + name).rdbuf()).str();
}

void run_sql(const std::filesystem::path& path, const std::string& sql) {
  sqlite3* database = nullptr;
  sqlite3_open(path.c_str(), &database);
  EXPECT_EQ(sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
      << sqlite3_errmsg(database);
  sqlite3_close(database);
}

class ExamFiles : public testing::Test {
 protected:
  void write_sample() const {
    ExamFile file(path, Access::create);
    file.add_pictures(
        {format_1_exam().sweep(2), [frame = std::size_t{0}]() mutable { return picture_of(frame++); }});
    file.commit(difference({}, format_1_exam(), ""));
  }
  void expect_sample(Access access) const {
    const ExamFile file(path, access);
    EXPECT_TRUE(file.load() == format_1_exam());
    EXPECT_TRUE(file.picture(file.load().sweeps.at(2), 0) == picture_of(0));
  }
  std::string refusal(Access access) const {
    return refusal_of([&] { ExamFile(path, access).load(); });
  }

  Scratch scratch;
  std::filesystem::path path = scratch / "an exam?.cavum";
};

TEST_F(ExamFiles, KeepEveryField) {
  write_sample();
  expect_sample(Access::read);
}

TEST_F(ExamFiles, OfFormat1OpenWhole) {
  run_sql(path, fixture("format-1.sql"));
  expect_sample(Access::read);
  expect_sample(Access::write);
}

TEST_F(ExamFiles, OfFormat2OpenWholeAndAreWrittenWhole) {
  run_sql(scratch / "old.cavum", fixture("format-2.sql"));
  write_sample();
  {
    ExamFile file(path, Access::write);
    file.add_voxels(format_2_voxels());
    file.commit(difference(format_1_exam(), format_2_exam(), ""));
  }
  for (const auto& exam : {path, scratch / "old.cavum"}) {
    const ExamFile file(exam, Access::write);
    ASSERT_TRUE(file.load() == format_2_exam());
    EXPECT_TRUE(*file.voxels(file.load().voxels.at(1)) == format_2_voxels());
  }
}

TEST_F(ExamFiles, KeepFindingsAndAnOverruling) {
  write_sample();
  Exam exam = format_1_exam();
  const Finding finding{"open-end", Severity::unusable, "It is open.", Remedy::show_outline, {4, 2, 1, 1}};
  set_findings(exam.scans.at(4).entered.value(), {finding});
  exam.scans.at(4).overruling = {"It is known.", {finding.code}};
  Sweep sweep = exam.sweep(2);
  sweep.findings = {finding};
  sweep.calibration_findings = {{"views-scatter", Severity::check, "They scatter."}};
  exam.sweeps.at(2).sweep = std::make_shared<const Sweep>(sweep);
  ExamFile(path, Access::write).commit(difference(format_1_exam(), exam, ""));
  EXPECT_TRUE(ExamFile(path, Access::read).load() == exam);
  EXPECT_THAT((std::ostringstream() << std::ifstream(path).rdbuf()).str(),
              HasSubstr(R"("verdict":"unusable")"));
}

TEST_F(ExamFiles, OfANewerFormatOrAnotherProgramAreRefusedByName) {
  write_sample();
  run_sql(path, "PRAGMA user_version = 99");
  EXPECT_THAT(refusal(Access::write), HasSubstr("format 99"));
  run_sql(path, "PRAGMA application_id = 5");
  EXPECT_THAT(refusal(Access::write), HasSubstr("not a Cavum exam"));
}

TEST_F(ExamFiles, ThatAreDamagedAreRefused) {
  write_sample();
  run_sql(path, "UPDATE outlines SET body = '{'");
  EXPECT_THAT(refusal(Access::read), HasSubstr("damaged"));
  std::filesystem::resize_file(path, 20000);
  EXPECT_THAT(refusal(Access::read), HasSubstr("damaged"));
}

TEST_F(ExamFiles, ThatAreDamagedOrNewerAreNeverWrittenTo) {
  for (const char* harm :
       {"UPDATE outlines SET body = '{'", "PRAGMA user_version = 99", "DELETE FROM sweeps"}) {
    std::filesystem::remove(path);
    run_sql(path, fixture("format-1.sql") + harm);
    const std::string before = output_of("cksum < '" + path.string() + "'");
    EXPECT_THAT(refusal(Access::write), testing::AnyOf(HasSubstr("damaged"), HasSubstr("newer")));
    EXPECT_THAT(refusal(Access::create), HasSubstr("exists"));
    EXPECT_EQ(output_of("cksum < '" + path.string() + "'"), before) << harm;
  }
}

TEST_F(ExamFiles, KeepPicturesWhoseKeyIsDamaged) {
  write_sample();
  run_sql(path, "UPDATE frames SET pictures = pictures + 7");
  EXPECT_TRUE(ExamFile(path, Access::write).writable());
  run_sql(path, "UPDATE frames SET pictures = pictures - 7");
  expect_sample(Access::read);
}

TEST_F(ExamFiles, ArePrivateAndSayWhenTheyAreReadOnly) {
  using std::filesystem::perms;
  write_sample();
  EXPECT_EQ(status(path).permissions(), perms::owner_read | perms::owner_write);
  permissions(path, perms::owner_read | perms::group_read | perms::others_read);
  permissions(scratch.path(), perms::owner_all | perms::group_exec | perms::others_exec);
  // Nothing is read-only to root.
  const uid_t user = geteuid();
  ASSERT_EQ(seteuid(user == 0 ? 65534 : user), 0);
  EXPECT_THAT(refusal(Access::write), HasSubstr("Cannot be written"));
  expect_sample(Access::read);
  ASSERT_EQ(seteuid(user), 0);
}

TEST_F(ExamFiles, HaveOneWriterAndAnyReaders) {
  write_sample();
  const ExamFile writer(path, Access::write);
  EXPECT_THAT(refusal(Access::write), HasSubstr("open"));
  expect_sample(Access::read);
}

TEST_F(ExamFiles, GiveAResultBackForTheSameInputsOnly) {
  write_sample();
  ExamFile file(path, Access::write);
  const std::string fingerprint = fingerprint_of({}, {}, {}, ""),
                    other = fingerprint_of({}, {.tracing_error_mm = 1}, {}, "");
  file.store_result(1, {}, fingerprint, {"surface", 250});
  EXPECT_EQ(file.stored_result(1, fingerprint)->volume_ml, 250);
  EXPECT_FALSE(file.stored_result(1, other));
}

/// Each edit adds a scan and its outline, and is then acknowledged down the pipe.
[[noreturn]] void edit_until_killed(const std::filesystem::path& path, int pipe) {
  ExamFile file(path, Access::write);
  for (Id id = next_id(file.load().scans);; ++id) {
    file.commit({.scans = {{id, Scan{}}},
                 .outlines = {{id, StoredOutline{.scan = id, .imported = {std::vector<Vec3>(300)}}}}});
    if (write(pipe, &id, sizeof id) < 0) _exit(1);
  }
}

TEST_F(ExamFiles, KeepEveryFinishedEditThroughKill9) {
  write_sample();
  Random random(1);
  for (int round = 0; round < 25; ++round) {
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe(ends.data()), 0);
    const pid_t child = fork();
    if (child == 0) edit_until_killed(path, ends[1]);
    close(ends[1]);
    Id finished = 0;
    ASSERT_GT(read(ends[0], &finished, sizeof finished), 0);
    usleep(static_cast<useconds_t>(random.uniform(0, 8000)));
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
    while (read(ends[0], &finished, sizeof finished) > 0) continue;
    close(ends[0]);

    const Exam exam = ExamFile(path, round % 2 == 0 ? Access::read : Access::write).load();
    EXPECT_TRUE(exam.scans.contains(finished));
    EXPECT_EQ(exam.outlines.size(), exam.scans.size());
  }
}

}  // namespace
}  // namespace cavum
