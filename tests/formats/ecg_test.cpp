#include "cavum/formats/ecg_files.h"
#include "cavum/formats/file_kind.h"
#include "support/checks.h"
#include "support/dicom_bytes.h"

namespace cavum {
namespace {

using testing::FloatNear;
using testing::Pointwise;

TEST(EcgFiles, Formats16And212GiveTheSameMillivolts) {
  const Scratch scratch;
  Findings findings;
  scratch.write("a.dat", DicomBytes::raw<std::int16_t>({210, 0, -190, 1, 10, 2, 2047, 3}));
  scratch.write("b.dat", {"\xd2\x00\x00\x42\x0f\x01\x0a\x00\x02\xff\x07\x03", 12});
  for (const char* header : {"a 2 250 4\na.dat 16 200(10)/mV\na.dat 16 200\n",
                             "# made by hand\r\nb 2 250 4\r\nb.dat 212 200 12 10\r\nb.dat 212 200\r\n"}) {
    const Ecg ecg = read_ecg(scratch.write("record.hea", header), {}, findings);
    EXPECT_EQ(ecg.rate_hz, 250);
    EXPECT_THAT(ecg.mv, Pointwise(FloatNear(1e-5F), {1.0F, -1.0F, 0.0F, 10.185F}));
    EXPECT_THAT(read_ecg(scratch / "record.hea", {1}, findings).mv,
                Pointwise(FloatNear(1e-5F), {0.0F, 0.005F, 0.01F, 0.015F}));
  }
  EXPECT_THAT(refusal_of([&] { read_ecg(scratch.write("c.hea", "c 1 250 4\na.dat 80\n"), {}, findings); }),
              HasSubstr("80"));
}

TEST(EcgFiles, TablesKeepTheirClock) {
  const Scratch scratch;
  Findings findings;
  const Path table =
      scratch.write("ecg.csv", "time_s;ecg_mv\r\ns;mV\r\n100,000;0,5\r\n100,004;1,5\r\n100,008;-1\r\n");
  write_table(scratch / "long.csv", ecg_table({0, 500, std::vector<float>(999)}));
  EXPECT_EQ(kind_of(scratch / "long.csv"), FileKind::ecg);
  const Ecg ecg = read_ecg(table, {}, findings);
  EXPECT_DOUBLE_EQ(ecg.start_s, 100);
  EXPECT_NEAR(ecg.rate_hz, 250, 1e-6);
  EXPECT_THAT(ecg.mv, Pointwise(FloatNear(1e-5F), {0.5F, 1.5F, -1.0F}));
  EXPECT_EQ(kind_of(scratch.write("noted.csv", "time_s,remark\n0.9,\n1.8,early\n2.7,\n")), FileKind::beats);
  EXPECT_THAT(read_beats_table(scratch.write("beats.csv", "time_s\n1.8\n0.9\n2.7\n"), findings),
              ElementsAre(0.9, 1.8, 2.7));
}

}  // namespace
}  // namespace cavum
