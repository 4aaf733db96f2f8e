#include <fmt/format.h>
#include <zip.h>
#include <zlib.h>

#include "cavum/formats/files.h"
#include "cavum/formats/table.h"
#include "support/checks.h"
#include "support/dicom_bytes.h"

namespace cavum {
namespace {

/// Files that claim or unpack to far more than they hold.
class Claims : public testing::Test {
 protected:
  /// The message of the real program, which may use neither much memory nor much of the processor.
  std::string refusal(const std::string& name, const std::string& bytes,
                      const std::string& command = "import") const {
#ifdef CAVUM_SANITIZED
    const char* caps = "";  // a sanitizer reserves terabytes
#else
    const char* caps = "prlimit --data=900000000 --cpu=30";
#endif
    write_bytes(scratch / name, bytes);
    const std::string said =
        output_of(fmt::format("cd '{}'; {} '{}' {} {} -o out.cavum 2>&1 >/dev/null; echo \"exit $?\"",
                              scratch.path().string(), caps, CAVUM_PROGRAM, command, name));
    EXPECT_THAT(said, testing::EndsWith(".\nexit 1\n")) << name;
    EXPECT_THAT(said, Not(HasSubstr("not enough memory"))) << name;
    EXPECT_FALSE(exists(scratch / "out.cavum"));
    return said;
  }

  static std::string repeated(const std::string& text, std::size_t times) {
    std::string all;
    for (std::size_t i = 0; i < times; ++i) all += text;
    return all;
  }

  /// A raw deflate stream of `start` and then that many MiB of zeros.
  static std::string bomb(std::string start, std::size_t mebibytes) {
    z_stream stream{};
    deflateInit2(&stream, 9, Z_DEFLATED, -15, 8, Z_DEFAULT_STRATEGY);
    const auto pack = [&](std::string& bytes, int flush) {
      std::string packed(10'000, '\0');
      stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
      stream.avail_in = static_cast<uInt>(bytes.size());
      stream.next_out = reinterpret_cast<Bytef*>(packed.data());
      stream.avail_out = static_cast<uInt>(packed.size());
      deflate(&stream, flush);
      return packed.substr(0, packed.size() - stream.avail_out);
    };
    std::string zeros(1U << 20U, '\0'), nothing, all = pack(start, Z_FULL_FLUSH);
    all += repeated(pack(zeros, Z_FULL_FLUSH), mebibytes);
    all += pack(nothing, Z_FINISH);
    deflateEnd(&stream);
    return all;
  }

  static std::string meta_image(const std::string& size, const std::string& more = "",
                                const std::string& data = "LOCAL") {
    return fmt::format("NDims = 3\nDimSize = {}\nElementType = MET_UCHAR\n{}ElementDataFile = {}\n", size,
                       more, data);
  }

  Scratch scratch;
  const std::string sweep = "UltrasoundImageOrientation = MF\n";
};

TEST_F(Claims, OfRastersAreRefused) {
  EXPECT_THAT(refusal("a.mha", meta_image("60000 60000 2", sweep) + "abc"), HasSubstr("limit"));
  EXPECT_THAT(refusal("a.mha", meta_image("1 1 20000000", sweep) + "abc"), HasSubstr("limit"));
  EXPECT_THAT(refusal("a.mha", meta_image("1500 1500 1500") + "abc"), HasSubstr("cut short"));
  EXPECT_THAT(
      refusal("a.mha", meta_image("1500 1500 1500", "CompressedData = True\n") + "x\x9c" + bomb("", 1)),
      HasSubstr("cut short"));
  EXPECT_THAT(
      refusal("a.mha", meta_image("9000 9000 9000", "CompressedData = True\n") + "x\x9c" + bomb("", 3000)),
      HasSubstr("a.mha"));
  EXPECT_THAT(refusal("a.sw", "RES_BUF_FRAMES 900000000\nRES_BUF_WIDTH 1\nRES_BUF_HEIGHT 1\n"),
              HasSubstr("limit"));
  EXPECT_THAT(refusal("a.pgm", "P5 30000 30000 255 abc"), HasSubstr("limit"));
  EXPECT_THAT(refusal("a.nii.gz", std::string("\x1f\x8b\x08\0\0\0\0\0\0\3", 10) + bomb("", 3000)),
              HasSubstr("NIfTI"));
}

TEST_F(Claims, OnDataOutsideTheirFolderAreRefused) {
  scratch.write("secret", "abcdefghijkl");
  create_directory(scratch / "in");
  create_symlink(scratch / "secret", scratch / "in/link");
  for (const std::string& data : std::vector<std::string>{"../secret", scratch / "secret", "link"}) {
    EXPECT_THAT(refusal("in/a.mhd", meta_image("3 2 2", "", data)), HasSubstr("its own folder"));
    EXPECT_THAT(
        refusal("in/a.nhdr", "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 3 2 2\nencoding: raw\ndata file: " +
                                 data + "\n"),
        HasSubstr("its own folder"));
    EXPECT_THAT(refusal("in/a.sw",
                        "RES_BUF_FRAMES 2\nRES_BUF_WIDTH 3\nRES_BUF_HEIGHT 2\nRES_BIN_IM_FILENAME " + data),
                HasSubstr("its own folder"));
    EXPECT_THAT(refusal("in/a.hea", "a 1 250 6\n" + data + " 16 200\n"), HasSubstr("its own folder"));
  }
}

TEST_F(Claims, OfDicomAreRefused) {
  const auto picture = [](std::uint16_t side) {
    return DicomBytes::ultrasound(side, side, {}).put(0x7fe00010, "OB", "abcd");
  };
  EXPECT_THAT(refusal("a.dcm", picture(65535).file()), HasSubstr("limit"));
  EXPECT_THAT(refusal("a.dcm", picture(2).put(0x00280008, "IS", "400000").file()), HasSubstr("holds only 1"));
  EXPECT_THAT(refusal("a.dcm", picture(9000).fragments({"\xff\xd8\xff\xd9"}).file("1.2.840.10008.1.2.4.50")),
              HasSubstr("damaged"));
  const std::string sequence =
      DicomBytes::raw<std::uint32_t>({0x11400008, 0x5153, 0xffffffff, 0xe000fffe, 0xffffffff});
  EXPECT_THAT(refusal("a.dcm", DicomBytes().file() + repeated(sequence, 100'000)), HasSubstr("nested"));
  const std::string huge = DicomBytes::raw<std::uint32_t>({0x00107fe0, 0x424f, 3U << 30U});
  EXPECT_THAT(refusal("a.dcm", DicomBytes().file("1.2.840.10008.1.2.1.99") + bomb(huge, 3072)),
              HasSubstr("a.dcm"));
}

TEST_F(Claims, OfTextAreRefused) {
  EXPECT_THAT(refusal("a.mrk.json", repeated("[", 1'000'000)), HasSubstr("nesting"));
  EXPECT_THAT(refusal("a.csv", "contour,x,y,z\n" + repeated(",", 30'000'000)), HasSubstr("limit"));
  EXPECT_THAT(refusal("a.csv", "contour,x,y,z\n" + repeated("1\n", 4'000'000)), HasSubstr("limit"));
  scratch.write("s.mha", meta_image("1 1 1", sweep) + "a");
  EXPECT_THAT(refusal("a.xml", repeated("<a>", 1'000'000), "import s.mha --config"), HasSubstr("a.xml"));
  EXPECT_THAT(
      refusal("a.ply", "ply\nformat ascii 1.0\nelement vertex 2000000000\nproperty float x\nend_header\n",
              "simulate --mesh"),
      HasSubstr("limit"));
  EXPECT_THAT(refusal("a.stl", std::string(80, '\0') + DicomBytes::raw<std::uint32_t>({15'000'000}),
                      "simulate --mesh"),
              HasSubstr("claims"));
}

TEST_F(Claims, OfAWorkbookAreRefused) {
  write_table(scratch / "a.xlsx", {{"minute", "volume_ml"}, {{5.0, 400.0}}});
  const std::string blanks = repeated(std::string(1'000'000, ' '), 210);
  zip_t* book = zip_open((scratch / "a.xlsx").c_str(), 0, nullptr);
  const zip_int64_t sheet =
      zip_file_add(book, "xl/worksheets/sheet1.xml", zip_source_buffer(book, blanks.data(), blanks.size(), 0),
                   ZIP_FL_OVERWRITE);
  zip_set_file_compression(book, sheet, ZIP_CM_DEFLATE, 1);
  ASSERT_EQ(zip_close(book), 0);
  EXPECT_THAT(refusal("a.xlsx", read_bytes(scratch / "a.xlsx")), HasSubstr("a.xlsx"));
}

}  // namespace
}  // namespace cavum
