#include <fmt/core.h>

#include <numeric>

#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/volumes.h"
#include "support/checks.h"
#include "support/dicom_bytes.h"

namespace cavum {
namespace {

class DicomVolumes : public testing::Test {
 protected:
  static std::string counting_bytes(std::size_t count) {
    std::string bytes(count, 0);
    std::iota(bytes.begin(), bytes.end(), 0);
    return bytes;
  }

  /// Each slice holds 10 times its height in Hounsfield units. The names run against the positions.
  void write_ct(const std::vector<double>& heights_mm, const std::string& name = "Venous", double shear = 0) {
    for (const double z : heights_mm) {
      DicomBytes slice;
      slice.grey(3, 2, 16)
          .put(0x00080060, "CS", "CT")
          .put(0x0008103e, "LO", name)
          .put(0x0020000e, "UI", fmt::format("1.2.{}", name.size()));
      slice.put(0x00200032, "DS", fmt::format("-5\\{}\\{}", shear * z, z))
          .put(0x00200037, "DS", R"(1\0\0\0\1\0)")
          .put(0x00280030, "DS", "0.5\\0.8");
      slice.put(0x00281052, "DS", "-1024").put(0x00281053, "DS", "1");
      slice.put(0x7fe00010, "OW", DicomBytes::raw(std::vector(6, static_cast<std::uint16_t>(1024 + 10 * z))));
      scratch.write(fmt::format("{}{}", name, 90 - z), slice.file());
    }
  }

  Scratch scratch;
  Findings findings;
};

TEST_F(DicomVolumes, PhilipsCartesianOpensWithKnownOrUnknownPrivateTypes) {
  for (const bool typed : {true, false}) {
    DicomBytes file;
    file.grey(4, 5, 8)
        .put(0x00080016, "UI", "1.2.840.113543.6.6.1.3.10002")
        .put(0x00181063, "DS", "40")
        .put(0x00280008, "IS", "3");
    file.doubles(0x0018602c, {0.05}).doubles(0x0018602e, {0.06}).put(0x7fe00010, "OB", counting_bytes(360));
    file.put(0x30011001, typed ? "UL" : "UN", DicomBytes::raw<std::uint32_t>({6}))
        .put(0x30011003, typed ? "FD" : "UN", DicomBytes::raw<double>({0.07}));
    const Path path = scratch.write("IM_0001", file.file());
    ASSERT_EQ(kind_of(path), FileKind::volume);
    const VoxelVolume volume = read_volume(path, findings);
    EXPECT_EQ(volume.grid().size, (Index3{4, 5, 6}));
    EXPECT_LT(distance(volume.grid().spacing_mm(), {0.5, 0.6, 0.7}), 1e-9);
    EXPECT_EQ(volume.format.frames, 3);
    EXPECT_DOUBLE_EQ(volume.format.frame_interval_s, 0.04);
    EXPECT_EQ(volume.frame(1)[volume.grid().index(1, 2, 3)], 120 + 60 + 8 + 1);
  }
}

TEST_F(DicomVolumes, ARealPhilipsHeaderThatClaimsTooMuchIsNamed) {
  NEEDS_REAL_DATA("echo/echo_cartesian_dummy.dcm");
  const Path path = real_data("echo/echo_cartesian_dummy.dcm");
  EXPECT_EQ(read_volume_format(path, findings).grid.size[2], 56);
  EXPECT_THAT(refusal_of([&] { read_volume(path, findings); }),
              HasSubstr("claims 30 volumes of 56 slices and holds only 2."));
}

TEST_F(DicomVolumes, EnhancedUltrasoundIsSortedByTimeAndPlaneWithoutItsFlow) {
  std::vector<DicomBytes> frames;
  std::string pixels;
  for (const int plane : {2, 0, 1}) {
    for (const int time : {1, 0}) {
      for (const char* type : {"FLOW_VELOCITY", "TISSUE_INTENSITY"}) {
        frames.emplace_back()
            .items(0x0020930e, {DicomBytes().doubles(0x00209301, {1, 2, 1.5 * plane})})
            .items(0x00209310, {DicomBytes().doubles(0x0020930d, {0.05 * time})})
            .items(0x00189807, {DicomBytes().put(0x00189808, "CS", type)});
        pixels.append(4, static_cast<char>(type[0] == 'F' ? 99 : 10 * time + plane));
      }
    }
  }
  DicomBytes shared, file;
  shared.items(0x0020930f, {DicomBytes().doubles(0x00209302, {1, 0, 0, 0, 1, 0})})
      .items(0x00289110, {DicomBytes().put(0x00280030, "DS", "0.4\\0.3")});
  file.grey(2, 2, 8)
      .put(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.6.2")
      .put(0x00280008, "IS", "12")
      .put(0x7fe00010, "OB", pixels);
  const VoxelVolume volume = read_volume(
      scratch.write("a.dcm", file.items(0x52009229, {shared}).items(0x52009230, frames).file()), findings);
  EXPECT_LT(distance(volume.grid().position(1, 1, 2), {1.3, 2.4, 3}), 1e-9);
  EXPECT_DOUBLE_EQ(volume.format.frame_interval_s, 0.05);
  EXPECT_THAT(values_of(volume, 1), ElementsAre(10, 10, 10, 10, 11, 11, 11, 11, 12, 12, 12, 12));
}

TEST_F(DicomVolumes, AVendorsPrivateFormatIsNamedWithAWayOut) {
  DicomBytes philips;
  philips.grey(2, 2, 8)
      .put(0x00080060, "CS", "US")
      .put(0x00080070, "LO", "Philips Medical Systems")
      .put(0x200d300e, "OB", std::string(600'000, 'x'));
  for (const auto& [path, words] : {std::pair(scratch.write("native", philips.file()), "QLAB"),
                                    {scratch.write("baby.vol", "KRETZFILE 1.0   "), "GE Kretz"}}) {
    EXPECT_EQ(kind_of(path), FileKind::volume);
    EXPECT_THAT(refusal_of([&, file = path] { read_volume(file, findings); }), HasSubstr(words));
  }
}

TEST_F(DicomVolumes, ASeriesKeepsItsPositionsWhenTiltedUnevenOrIncomplete) {
  for (const auto& [heights, shear, words] :
       {std::tuple(std::vector{0.0, 2.0, 4.0, 6.0}, 0.2, "tilted by 11.3"),
        {{0, 2, 4, 8, 10}, 0, "lacks 1 slice"},
        {{0, 1, 2, 3, 5.5, 8}, 0, "unevenly"}}) {
    for (const auto& entry : std::filesystem::directory_iterator(scratch.path()))
      std::filesystem::remove(entry);
    write_ct(heights, "Venous", shear);
    const VoxelVolume volume = read_volume(scratch.path(), findings = {});
    EXPECT_THAT(findings, ElementsAre(HasSubstr(words)));
    const std::vector<float> values = values_of(volume);
    for (int z = 0; z < volume.grid().size[2]; ++z) {
      const Vec3 at = volume.grid().position(2, 1, z);
      EXPECT_NEAR(values[volume.grid().index(2, 1, z)], 10 * at.z, 0.5);
      EXPECT_LT(distance(at, {-3.4, 0.5 + shear * at.z, at.z}), 1e-9);
    }
  }
}

TEST_F(DicomVolumes, SeveralSeriesAreOfferedByNameAndOneSliceStandsForItsOwn) {
  write_ct({0, 1, 2});
  write_ct({0, 3, 6, 9}, "Arterial");
  scratch.write("readme.txt", "Not DICOM");
  EXPECT_THAT(refusal_of([&] { read_volume(scratch.path(), findings); }),
              HasSubstr("\"Arterial\", \"Venous\""));
  const std::vector<DicomSeries> all = dicom_series_in(scratch.path(), findings);
  EXPECT_EQ(read_series(series_named(all, "ven"), findings).grid().size[2], 3);
  EXPECT_EQ(read_volume(scratch / "Arterial87", findings).grid().size[2], 4);
  EXPECT_THAT(findings, IsEmpty());
}

}  // namespace
}  // namespace cavum
