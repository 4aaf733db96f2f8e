#pragma once

#include "cavum/core/samples.h"
#include "cavum/core/statistics.h"
#include "cavum/core/transform.h"

namespace cavum {

using Index3 = std::array<int, 3>;

/// Voxels in space: x runs fastest, and (0, 0, 0) is the centre of the first.
struct Grid {
  Index3 size{};
  Transform space_from_voxel;

  bool operator==(const Grid&) const = default;
  std::size_t slice_voxels() const { return static_cast<std::size_t>(size[0]) * size[1]; }
  std::size_t voxels() const { return slice_voxels() * size[2]; }
  std::size_t index(int x, int y, int z) const {
    return x + size[0] * (y + size[1] * static_cast<std::size_t>(z));
  }
  Vec3 position(int x, int y, int z) const { return space_from_voxel(Vec3{real(x), real(y), real(z)}); }
  Vec3 spacing_mm() const {
    return {norm(space_from_voxel.x), norm(space_from_voxel.y), norm(space_from_voxel.z)};
  }
  double finest_mm() const;
  /// Its axes are at right angles.
  bool is_square() const;
  Vec3 centre() const;
  /// The outer corners of the outer voxels; bit 0 of the index is x, bit 1 is y and bit 2 is z.
  std::array<Vec3, 8> corners() const;
  /// The voxel that holds a point in space.
  std::optional<Index3> voxel_at(Vec3 point) const;
};

struct VoxelFormat {
  Grid grid;
  PixelType type = PixelType::uint8;
  int frames = 1;               ///< More than one for a 4D volume.
  double frame_interval_s = 0;  ///< 0 if unknown.
  bool simulated = false;

  bool operator==(const VoxelFormat&) const = default;
  std::size_t slice_bytes() const { return grid.slice_voxels() * bytes_per_sample(type); }
  std::size_t frame_bytes() const { return slice_bytes() * grid.size[2]; }
  std::size_t bytes() const { return frame_bytes() * frames; }
};

/// What a voxel's value rests on.
enum Coverage : std::uint8_t { unscanned, interpolated_voxel, measured_voxel };

/// A 3D or 4D picture, frame after frame.
struct VoxelVolume {
  VoxelFormat format;
  std::vector<std::uint8_t> bytes;
  std::vector<std::uint8_t> coverage;  ///< A Coverage for each voxel of a frame. Empty: all were measured.

  bool operator==(const VoxelVolume&) const = default;
  const Grid& grid() const { return format.grid; }
  const std::uint8_t* frame(int number) const { return bytes.data() + format.frame_bytes() * number; }
  std::uint8_t* frame(int number) { return bytes.data() + format.frame_bytes() * number; }
  bool covers(std::size_t voxel) const { return coverage.empty() || coverage[voxel] != unscanned; }
};

std::vector<float> values_of(const VoxelVolume& volume, int frame = 0);

/// One frame from values in the grid's order.
VoxelVolume volume_from(const Grid& grid, std::span<const float> values, PixelType type);

/// The coverage as a volume of its own.
VoxelVolume coverage_of(const VoxelVolume& volume);

/// The values below which these shares of the scanned voxels lie, over all frames, from a sample of them.
Interval value_range(const VoxelVolume& volume, Interval shares = {0, 1});

/// Linear interpolation in one frame, at positions in voxels. The border repeats outwards.
template <class Sample>
class Trilinear {
 public:
  Trilinear(const void* samples, Index3 size)
      : bytes_(static_cast<const std::uint8_t*>(samples)),
        row_(size[0]),
        slice_(row_ * size[1]),
        last_{static_cast<float>(size[0] - 1), static_cast<float>(size[1] - 1),
              static_cast<float>(size[2] - 1)} {}

  float operator()(float x, float y, float z) const {
    x = std::clamp(x, 0.0F, last_[0]);
    y = std::clamp(y, 0.0F, last_[1]);
    z = std::clamp(z, 0.0F, last_[2]);
    const int i = static_cast<int>(x), j = static_cast<int>(y), k = static_cast<int>(z);
    const std::size_t first = i + j * row_ + k * slice_;
    const std::size_t right = x < last_[0] ? 1 : 0, down = y < last_[1] ? row_ : 0,
                      back = z < last_[2] ? slice_ : 0;
    const auto mix = [](float a, float b, float share) { return a + (b - a) * share; };
    const auto line = [&](std::size_t at) {
      return mix(sample_at<Sample>(bytes_, at), sample_at<Sample>(bytes_, at + right),
                 x - static_cast<float>(i));
    };
    const auto sheet = [&](std::size_t at) {
      return mix(line(at), line(at + down), y - static_cast<float>(j));
    };
    return mix(sheet(first), sheet(first + back), z - static_cast<float>(k));
  }
  float operator()(Vec3 p) const {
    return (*this)(static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z));
  }

 private:
  const std::uint8_t* bytes_;
  std::size_t row_, slice_;
  std::array<float, 3> last_;
};

/// Reads one frame at points in space. The volume must outlive it.
class VoxelProbe {
 public:
  explicit VoxelProbe(const VoxelVolume& volume, int frame = 0);
  /// Empty outside the grid, and where nothing was scanned.
  std::optional<float> operator()(Vec3 point) const;

 private:
  const VoxelVolume& volume_;
  const std::uint8_t* frame_;
  Transform voxel_from_space_;
};

}  // namespace cavum
