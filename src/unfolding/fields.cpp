#include "fields.h"

#include "cavum/core/grid_plan.h"
#include "cavum/core/parallel.h"

namespace cavum {
namespace {

/// Lets `change` rewrite each line of voxels, along one axis after another.
template <class Change>
void change_lines(const Grid& grid, std::vector<float>& values, const Change& change) {
  const std::array<std::size_t, 3> strides{1, grid.index(0, 1, 0), grid.index(0, 0, 1)};
  for (const auto& [along, inner, outer] : {Index3{0, 1, 2}, {1, 0, 2}, {2, 0, 1}}) {
    parallel_for(grid.size[outer], [&, axis = along, across = inner, slowest = outer](std::size_t slab) {
      std::vector<float> line(grid.size[axis]), changed(line.size());
      for (int row = 0; row < grid.size[across]; ++row) {
        float* first = &values[slab * strides[slowest] + row * strides[across]];
        for (std::size_t i = 0; i < line.size(); ++i) line[i] = first[i * strides[axis]];
        change(line, changed);
        for (std::size_t i = 0; i < line.size(); ++i) first[i * strides[axis]] = changed[i];
      }
    });
  }
}

/// Felzenszwalb and Huttenlocher's lower envelope of parabolas.
void spread_squares(const std::vector<float>& line, std::vector<float>& least) {
  thread_local std::vector<std::pair<int, float>> envelope;  // each parabola's place, and where it begins
  envelope.assign(1, {0, -HUGE_VALF});
  const auto meeting = [&](int a, int b) {
    return (line[a] - line[b] + static_cast<float>(a * a - b * b)) / static_cast<float>(2 * (a - b));
  };
  for (int i = 1; i < std::ssize(line); ++i) {
    while (meeting(i, envelope.back().first) <= envelope.back().second) envelope.pop_back();
    envelope.emplace_back(i, meeting(i, envelope.back().first));
  }
  auto lowest = envelope.begin();
  for (int i = 0; i < std::ssize(line); ++i) {
    while (lowest + 1 != envelope.end() && lowest[1].second < static_cast<float>(i)) ++lowest;
    least[i] = static_cast<float>((i - lowest->first) * (i - lowest->first)) + line[lowest->first];
  }
}

}  // namespace

Grid region_grid(const Box& box) {
  constexpr Vec3 margin{12, 12, 12};
  if (const Vec3 size = box.size(); std::max({size.x, size.y, size.z}) > 600)
    throw InputError("The region is over 60 cm long, which is no stomach. Check the mask, and its spacing.");
  return grid_over({box.low - margin, box.high + margin}, Vec3{1, 1, 1} * region_voxel_mm, 16);
}

Index3 place_of(const Grid& grid, std::size_t voxel) {
  return {static_cast<int>(voxel % grid.size[0]), static_cast<int>(voxel / grid.size[0] % grid.size[1]),
          static_cast<int>(voxel / grid.slice_voxels())};
}

Vec3 position_of(const Grid& grid, std::size_t voxel) {
  const auto [x, y, z] = place_of(grid, voxel);
  return grid.position(x, y, z);
}

std::array<std::ptrdiff_t, 6> neighbour_steps(const Grid& grid) {
  const std::ptrdiff_t row = grid.size[0], slice = row * grid.size[1];
  return {-1, 1, -row, row, -slice, slice};
}

std::vector<float> depths_of(const Region& region) {
  std::vector<float> depths(region.inside.size());
  std::ranges::transform(region.inside, depths.begin(),
                         [](std::uint8_t inside) { return inside != 0 ? 1e6F : 0; });
  change_lines(region.grid, depths, spread_squares);
  const auto voxel_mm = static_cast<float>(region.grid.finest_mm());
  for (float& depth : depths) depth = std::max(0.0F, std::sqrt(depth) - 0.5F) * voxel_mm;
  return depths;
}

std::vector<float> signed_depths_of(Region region) {
  std::vector<float> depths = depths_of(region);
  for (std::uint8_t& inside : region.inside) inside = inside != 0 ? 0 : 1;
  std::ranges::transform(depths, depths_of(region), depths.begin(), std::minus());
  return depths;
}

void blur_field(const Grid& grid, std::vector<float>& values, double sd_mm) {
  const double sd = sd_mm / grid.finest_mm();
  const int reach = static_cast<int>(std::ceil(2.5 * sd));
  std::vector<float> weights(2 * reach + 1);
  float total = 0;
  for (int k = -reach; k <= reach; ++k)
    total += weights[k + reach] = static_cast<float>(std::exp(-square(k / sd) / 2));
  change_lines(grid, values, [&](const std::vector<float>& line, std::vector<float>& mixed) {
    const auto count = static_cast<int>(line.size());
    for (int i = 0; i < count; ++i) {
      float sum = 0;
      for (int k = -reach; k <= reach; ++k) sum += weights[k + reach] * line[std::clamp(i + k, 0, count - 1)];
      mixed[i] = sum / total;
    }
  });
}

bool is_ct(const VoxelVolume& volume) { return value_range(volume, {0.001, 1}).low < -50; }

}  // namespace cavum
