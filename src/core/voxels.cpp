#include "cavum/core/voxels.h"

#include "cavum/core/parallel.h"
#include "cavum/core/random.h"

namespace cavum {
namespace {

std::optional<Index3> nearest_voxel(Vec3 at, Index3 size) {
  Index3 index{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double from_edge = at[axis] + 0.5;
    if (!(from_edge >= 0 && from_edge < size[axis])) return std::nullopt;
    index[axis] = static_cast<int>(from_edge);
  }
  return index;
}

}  // namespace

double Grid::finest_mm() const {
  const auto [x, y, z] = spacing_mm();
  return std::min({x, y, z});
}

bool Grid::is_square() const {
  const auto& [x, y, z, origin] = space_from_voxel;
  return is_rigid({normalized(x), normalized(y), normalized(z), {}}, 1e-4);
}

Vec3 Grid::centre() const { return space_from_voxel(Vec3{size[0] - 1.0, size[1] - 1.0, size[2] - 1.0} / 2); }

std::array<Vec3, 8> Grid::corners() const {
  std::array<Vec3, 8> points;
  for (unsigned i = 0; i < points.size(); ++i) {
    const auto end = [&](unsigned axis) { return ((i >> axis) & 1U) * real(size[axis]) - 0.5; };
    points[i] = space_from_voxel(Vec3{end(0), end(1), end(2)});
  }
  return points;
}

std::optional<Index3> Grid::voxel_at(Vec3 point) const {
  return nearest_voxel(inverse(space_from_voxel)(point), size);
}

std::vector<float> values_of(const VoxelVolume& volume, int frame) {
  std::vector<float> values(volume.grid().voxels());
  const std::size_t slice = volume.grid().slice_voxels();
  parallel_for(volume.grid().size[2], [&](std::size_t z) {
    load_samples(volume.frame(frame) + z * volume.format.slice_bytes(), volume.format.type, 1,
                 std::span(values).subspan(z * slice, slice));
  });
  return values;
}

VoxelVolume volume_from(const Grid& grid, std::span<const float> values, PixelType type) {
  VoxelVolume volume{{grid, type}};
  volume.bytes.resize(volume.format.bytes());
  store_samples(values, type, volume.bytes.data());
  return volume;
}

VoxelVolume coverage_of(const VoxelVolume& volume) {
  VoxelVolume mask{{.grid = volume.grid(), .simulated = volume.format.simulated}, volume.coverage};
  mask.bytes.resize(volume.grid().voxels(), measured_voxel);
  return mask;
}

Interval value_range(const VoxelVolume& volume, Interval shares) {
  constexpr std::size_t most = 200'000;
  const std::size_t voxels = volume.grid().voxels(), all = voxels * volume.format.frames;
  std::vector<double> values;
  Random random(1);
  for (std::size_t n = 0; n < std::min(all, most); ++n) {
    const std::size_t at = all <= most ? n : random.bits() % all;
    float value = 0;
    load_samples(&volume.bytes[at * bytes_per_sample(volume.format.type)], volume.format.type, 1,
                 {&value, 1});
    if (volume.covers(at % voxels)) values.push_back(value);
  }
  return values.empty() ? Interval{} : Interval{quantile(values, shares.low), quantile(values, shares.high)};
}

VoxelProbe::VoxelProbe(const VoxelVolume& volume, int frame)
    : volume_(volume),
      frame_(volume.frame(frame)),
      voxel_from_space_(inverse(volume.grid().space_from_voxel)) {}

std::optional<float> VoxelProbe::operator()(Vec3 point) const {
  const Grid& grid = volume_.grid();
  const Vec3 at = voxel_from_space_(point);
  const auto index = nearest_voxel(at, grid.size);
  if (!index || !volume_.covers(grid.index((*index)[0], (*index)[1], (*index)[2]))) return std::nullopt;
  const float value = with_sample_type(
      volume_.format.type, [&]<class Sample>(Sample) { return Trilinear<Sample>(frame_, grid.size)(at); });
  if (volume_.coverage.empty()) return value;
  // Unscanned voxels hold 0. Sharing their weight among the rest keeps the rim from darkening.
  Index3 low{}, high{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    low[axis] = static_cast<int>(std::max(at[axis], 0.0));
    high[axis] = std::min(low[axis] + 1, grid.size[axis] - 1);
  }
  std::array<std::uint8_t, 8> scanned{};
  for (unsigned c = 0; c < scanned.size(); ++c) {
    const auto end = [&](unsigned axis) { return ((c >> axis) & 1U) != 0 ? high[axis] : low[axis]; };
    scanned[c] = volume_.covers(grid.index(end(0), end(1), end(2))) ? 1 : 0;
  }
  return value / Trilinear<std::uint8_t>(scanned.data(),
                                         {2, 2, 2})(at - Vec3{real(low[0]), real(low[1]), real(low[2])});
}

}  // namespace cavum
