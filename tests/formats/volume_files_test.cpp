#include <fmt/format.h>

#include "cavum/core/random.h"
#include "cavum/core/text.h"
#include "cavum/formats/file_kind.h"
#include "cavum/formats/volumes.h"
#include "support/checks.h"

namespace cavum {
namespace {

/// Its samples count up from 0.
VoxelVolume counting_volume(const Transform& placing, PixelType type, int frames) {
  VoxelVolume volume{{{{4, 3, 2}, placing}, type, frames, frames > 1 ? 0.0625 : 0, true}};
  std::vector<float> values(std::size_t{24} * frames);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<float>(i);
  volume.bytes.resize(volume.format.bytes());
  store_samples(values, type, volume.bytes.data());
  return volume;
}

void expect_same(VoxelVolume found, const VoxelVolume& wanted) {
  EXPECT_THAT(to_rows(found.grid().space_from_voxel),
              testing::Pointwise(testing::DoubleNear(1e-4), to_rows(wanted.grid().space_from_voxel)));
  found.format.grid.space_from_voxel = wanted.grid().space_from_voxel;
  EXPECT_TRUE(found == wanted);
}

class VolumeFiles : public testing::Test {
 protected:
  std::string python(const std::string& code) const {
    return output_of(fmt::format("cd '{}' && /usr/bin/python3 -c 'import nibabel as nb, numpy as np; {}'",
                                 scratch.path().string(), code));
  }
  VoxelVolume read(const std::string& name) { return read_volume(scratch / name, findings); }

  Scratch scratch;
  Findings findings;
  Transform oblique = translation({5, -7, 11}) * rotation({0.4, -2.2, 0.9}) * scaling({0.5, 0.75, -2});
};

TEST_F(VolumeFiles, ComeBackAsTheyWereWritten) {
  Random random(1);
  for (const char* name : {"v.nrrd", "v.nhdr", "v.mha", "v.MHD", "v.nii", "v.nii.gz"}) {
    for (int type = 0; type < 8; ++type) {
      const VoxelVolume volume =
          counting_volume(random.pose(50) * scaling({0.3, 1, type % 3 == 0 ? -2.0 : 2.0}),
                          static_cast<PixelType>(type), 1 + type % 2 * 2);
      write_volume(scratch / name, volume);
      SCOPED_TRACE(name);
      EXPECT_EQ(kind_of(scratch / name), FileKind::volume);
      expect_same(read(name), volume);
    }
  }
  EXPECT_THAT(findings, IsEmpty());
}

TEST_F(VolumeFiles, AreReadTheSameByNibabel) {
  write_volume(scratch / "v.nii.gz", counting_volume(oblique, PixelType::int16, 3));
  const auto numbers = parse_numbers(python(
      R"(v = nb.load("v.nii.gz"); print(v.dataobj[3, 1, 1, 2], v.header.get_zooms()[3], *(v.get_sform() @ [3, 1, 1, 1])[:3], *(v.get_qform() @ [3, 1, 1, 1])[:3]))"));
  const auto [x, y, z] = oblique(Vec3{3, 1, 1});
  EXPECT_THAT(numbers.value(),
              testing::Pointwise(testing::DoubleNear(1e-4),
                                 std::vector{3 + 4 + 12 + 48.0, 0.0625, -x, -y, z, -x, -y, z}));
}

TEST_F(VolumeFiles, ByNibabelOpenInEveryForm) {
  VoxelVolume volume = counting_volume(oblique, PixelType::int16, 3);
  volume.format.simulated = false;
  write_volume(scratch / "v.nii", volume);
  python(
      R"(v = nb.load("v.nii"); d = np.asarray(v.dataobj); nb.save(nb.Nifti2Image(d, v.affine, v.header), "two.nii.gz"); )"
      R"(h = v.header.as_byteswapped(">"); q = nb.Nifti1Image(d, None, h); q.set_sform(None, 0); nb.save(q, "q.nii"); )"
      R"(s = nb.Nifti1Image(d, v.affine); s.header.set_slope_inter(0.5, -9); nb.save(s, "scaled.nii"))");
  expect_same(read("two.nii.gz"), volume);
  expect_same(read("q.nii"), volume);
  EXPECT_EQ(values_of(read("scaled.nii"), 1)[2], 26 * 0.5 - 9);
}

TEST_F(VolumeFiles, AreReadTheSameByTeemAndComeBackWithTheFramesFirst) {
  const VoxelVolume volume = counting_volume(oblique, PixelType::uint16, 3);
  write_volume(scratch / "v.mhd", volume);
  write_volume(scratch / "w.nhdr", read("v.mhd"));
  output_of(
      fmt::format("cd '{}' && teem-unu permute -i w.nhdr -p 3 0 1 2 | teem-unu save -f nrrd -e gzip -en big "
                  "-o first.nrrd",
                  scratch.path().string()));
  VoxelVolume found = read("first.nrrd");
  found.format.frame_interval_s = volume.format.frame_interval_s;  // Teem drops keys
  found.format.simulated = true;
  expect_same(found, volume);
}

TEST_F(VolumeFiles, AreTurnedToMillimetresAndLps) {
  scratch.write(
      "ras.nrrd",
      "NRRD0004\r\ntype: uchar\r\ndimension: 3\r\nspace: right-anterior-superior\r\nsizes: 2 1 2\r\n"
      "space directions: (0, 1, 0) (2,0,0) (0,0,3)\r\nspace units: \"cm\" \"cm\" \"cm\"\r\nencoding: "
      "raw\r\nspace origin: (1,2,3)\r\n\r\nabcd");
  EXPECT_EQ(read("ras.nrrd").grid().position(1, 1, 1), (Vec3{-30, -30, 60}));
  // ITK lists the direction of each axis in turn.
  scratch.write("itk.mha",
                "ObjectType = Image\nNDims = 3\nTransformMatrix = 0 1 0 0 0 1 1 0 0\nOffset = 1 2 "
                "3\nElementSpacing = 2 3 4\n"
                "DimSize = 2 1 2\nElementType = MET_UCHAR\nElementDataFile = LOCAL\nabcd");
  EXPECT_EQ(read("itk.mha").grid().position(1, 1, 1), (Vec3{5, 4, 6}));
}

TEST_F(VolumeFiles, ThatAreCutOrFlatAreRefused) {
  for (const char* name : {"v.nrrd", "v.mha", "v.nii", "v.nii.gz"}) {
    write_volume(scratch / name, counting_volume(oblique, PixelType::float32, 3));
    const std::string bytes = read_bytes(scratch / name);
    for (std::size_t size = 0; size < bytes.size(); size += 13) {
      scratch.write(name, bytes.substr(0, size));
      EXPECT_THAT(refusal_of([&] { read(name); }), HasSubstr(name)) << size;
    }
  }
  write_volume(scratch / "flat.nrrd", counting_volume(scaling({1, 0, 1}), PixelType::uint8, 1));
  EXPECT_THAT(refusal_of([&] { read("flat.nrrd"); }), HasSubstr("spacing is 0"));
}

TEST_F(VolumeFiles, OfRealEchoAgreeWithNibabel) {
  NEEDS_REAL_DATA("echo/img4d_11f.nii.gz");
  const VoxelVolume echo = read_volume(real_data("echo/img4d_11f.nii.gz"), findings);
  const auto [x, y, z] = echo.grid().position(20, 21, 22);
  EXPECT_THAT(
      parse_numbers(
          python(fmt::format(
              R"(v = nb.load("{}"); print(v.shape[3], v.dataobj[20, 21, 22, 5], *(v.affine @ [20, 21, 22, 1])[:3]))",
              real_data("echo/img4d_11f.nii.gz").string())))
          .value(),
      testing::Pointwise(
          testing::DoubleNear(1e-3),
          std::vector<double>{11, values_of(echo, 5)[echo.grid().index(20, 21, 22)], -x, -y, z}));
}

}  // namespace
}  // namespace cavum
