#include "paste.h"

#include <bit>

#include "cavum/core/wide_vectors.h"

// Neighbouring pixels mostly share a cell. So both kernels add such a run up in registers, without a branch,
// and touch the volume once for each run.
namespace cavum {
namespace {

constexpr int longest_row = 256;  // so that a row's buffers stay in the fastest cache

using Floats3 = std::array<float, 3>;
using Eight = float __attribute__((vector_size(32)));
using Four = float __attribute__((vector_size(16)));

/// A row of pixels in the lattice's coordinates, and the part of the lattice that may take them.
struct RowPlace {
  Floats3 start, step, low, high;
  int first, count, row, plane;
};

struct RowBuffers {
  alignas(64) std::array<float, longest_row> values, weights, x, y, z;
  alignas(64) std::array<int, longest_row + 1> cells;  ///< -1 outside.
};

/// A pixel's position depends only on its row and column, so exactly one slab takes it.
CAVUM_WIDE_VECTORS void locate(const RowPlace& place, RowBuffers& out) {
  const RowPlace p = place;
#pragma omp simd
  for (int i = 0; i < p.count; ++i) {
    const auto column = static_cast<float>(p.first + i);
    const float x = p.start[0] + p.step[0] * column, y = p.start[1] + p.step[1] * column,
                z = p.start[2] + p.step[2] * column;
    const int ix = static_cast<int>(x), iy = static_cast<int>(y), iz = static_cast<int>(z);
    const int inside = int{x >= p.low[0]} & int{x < p.high[0]} & int{y >= p.low[1]} & int{y < p.high[1]} &
                       int{z >= p.low[2]} & int{z < p.high[2]};
    out.cells[i] = (ix + iy * p.row + iz * p.plane) | (inside - 1);
    out.x[i] = x - static_cast<float>(ix);
    out.y[i] = y - static_cast<float>(iy);
    out.z[i] = z - static_cast<float>(iz);
    out.weights[i] = 1;
  }
}

/// Calls `take` with the last pixel of each run. The cell after the row differs from its last.
template <class Take>
[[gnu::always_inline]] inline void for_each_run(const int* cells, int count, const Take& take) {
  alignas(64) std::array<std::uint8_t, longest_row> ends{};
#pragma omp simd
  for (int i = 0; i < count; ++i) ends[i] = cells[i] != cells[i + 1] ? 1 : 0;
  for (int first = 0; first < count; first += 64) {
    std::uint64_t bits = 0;
#pragma GCC unroll 8
    for (unsigned part = 0; part < 8; ++part) {
      // The product gathers the low bits of eight bytes in its top byte.
      constexpr std::uint64_t gather =
          std::endian::native == std::endian::little ? 0x0102040810204080U : 0x8040201008040201U;
      std::uint64_t eight = 0;
      std::memcpy(&eight, &ends[first + 8 * part], sizeof eight);
      bits |= (eight * gather >> 56U) << (8 * part);
    }
    for (; bits != 0; bits &= bits - 1) take(first + std::countr_zero(bits));
  }
}

/// A row is short enough for its running total to be exact for 16-bit pixels.
CAVUM_WIDE_VECTORS void add_to_nearest(const PixelRow& pixels, Node* sums) {
  const PixelRow row = pixels;
  alignas(64) std::array<float, longest_row> totals;
  float total = 0;
#pragma omp simd reduction(inscan, + : total)
  for (int i = 0; i < row.count; ++i) {
    total += row.values[i];
#pragma omp scan inclusive(total)
    totals[i] = total;
  }
  float before = 0;
  int last = -1;
  for_each_run(row.cells, row.count, [&](int end) {
    Node& node = sums[row.cells[end]];
    node.value += totals[end] - before;
    node.weight += static_cast<float>(end - last);
    before = totals[end];
    last = end;
  });
}

/// The eight lanes are the value and the weight of the four nodes on one face of the cell.
CAVUM_WIDE_VECTORS void add_to_corners(const PixelRow& pixels, const Lattice& lattice, Node* sums) {
  constexpr Eight value_lanes{1, 0, 1, 0, 1, 0, 1, 0}, weight_lanes{0, 1, 0, 1, 0, 1, 0, 1};
  constexpr Eight x_start{1, 1, 0, 0, 1, 1, 0, 0}, x_slope{-1, -1, 1, 1, -1, -1, 1, 1};
  constexpr Eight y_start{1, 1, 1, 1, 0, 0, 0, 0}, y_slope{-1, -1, -1, -1, 1, 1, 1, 1};
  const PixelRow row = pixels;
  std::array<float, longest_row + 1> continued;
  continued[0] = 0;
#pragma omp simd
  for (int i = 0; i < row.count; ++i) continued[i + 1] = row.cells[i] == row.cells[i + 1] ? 1.0F : 0.0F;

  alignas(64) std::array<Eight, std::size_t{2} * longest_row> faces;
  Eight front{}, back{};
#pragma GCC unroll 2
  for (std::ptrdiff_t i = 0; i < row.count; ++i) {
    const Eight spread = (value_lanes * row.values[i] + weight_lanes * row.weights[i]) *
                         (x_start + x_slope * row.shares[0][i]) * (y_start + y_slope * row.shares[1][i]);
    const Eight behind = spread * row.shares[2][i];
    faces[2 * i] = front = front * continued[i] + (spread - behind);
    faces[2 * i + 1] = back = back * continued[i] + behind;
  }

  const std::array<std::ptrdiff_t, 4> edges{0, lattice.row, lattice.plane, lattice.plane + lattice.row};
  for_each_run(row.cells, row.count, [&](int end) {
    Node* cell = sums + row.cells[end];
    const auto* added = reinterpret_cast<const char*>(&faces[std::size_t{2} * end]);
    for (std::size_t e = 0; e < edges.size(); ++e) {
      Four old, more;
      std::memcpy(&old, cell + edges[e], sizeof(Four));
      std::memcpy(&more, added + e * sizeof(Four), sizeof(Four));
      old += more;
      std::memcpy(static_cast<void*>(cell + edges[e]), &old, sizeof(Four));
    }
  });
}

/// Calls `take` for the rows of `picture` within `low` to `high` of the lattice.
template <class Take>
void for_rows_within(const PlacedPicture& picture, const Transform& placing, const Lattice& lattice, Vec3 low,
                     Vec3 high, const Take& take) {
  const auto floats = [](Vec3 v) {
    return Floats3{static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
  };
  const ImageFormat& format = picture.image.format;
  const std::size_t pixel_bytes = format.bytes() / format.pixels();
  RowPlace place{{},
                 floats(placing.x),
                 floats(low),
                 floats(high),
                 0,
                 0,
                 static_cast<int>(lattice.row),
                 static_cast<int>(lattice.plane)};
  Vec3 per_step;
  for (std::size_t a = 0; a < 3; ++a) per_step[a] = 1 / (std::abs(placing.x[a]) < 1e-9 ? 1e-9 : placing.x[a]);
  RowBuffers buffers;
  for (const Footprint::Run& run : picture.footprint->runs) {
    const Vec3 start = placing.origin + placing.y * run.y;
    double from = run.first, to = run.end;
    for (std::size_t a = 0; a < 3; ++a) {
      constexpr double slack = 0.01;  // wider than any rounding
      const double enter = (low[a] - slack - start[a]) * per_step[a],
                   leave = (high[a] + slack - start[a]) * per_step[a];
      from = std::max(from, std::min(enter, leave));
      to = std::min(to, std::max(enter, leave) + 1);
    }
    if (from >= to) continue;
    place.start = floats(start);
    for (place.first = static_cast<int>(from); place.first < static_cast<int>(to);
         place.first += longest_row) {
      place.count = std::min(longest_row, static_cast<int>(to) - place.first);
      locate(place, buffers);
      int first = 0, end = place.count;
      while (first < end && buffers.cells[first] < 0) ++first;
      while (first < end && buffers.cells[end - 1] < 0) --end;
      if (first == end) continue;
      buffers.cells[end] = -1;
      const std::size_t pixel = static_cast<std::size_t>(run.y) * format.width + place.first + first;
      load_samples(&picture.image.bytes[pixel * pixel_bytes], format.type, format.channels,
                   std::span(buffers.values).first(end - first));
      take(PixelRow{end - first,
                    buffers.values.data(),
                    buffers.weights.data(),
                    &buffers.cells[first],
                    {&buffers.x[first], &buffers.y[first], &buffers.z[first]}});
    }
  }
}

/// Threads take slabs of the lattice, and never two that touch. Each node thus gets its pixels in one order.
/// `shift` is added to a position in voxels before it is rounded down to a node of the lattice.
template <class Take>
double for_rows(std::span<const PlacedPicture> pictures, const Lattice& lattice, double shift,
                const Take& take) {
  const Transform lattice_from_space =
      translation({shift, shift, shift}) * inverse(lattice.grid.space_from_voxel);
  const Vec3 depth =
      lattice_from_space.direction(pictures[0].space_from_image.y) * pictures[0].image.format.height;
  std::size_t axis = 0;
  for (const std::size_t a : {1, 2}) axis = std::abs(depth[a]) > std::abs(depth[axis]) ? a : axis;
  const Index3& size = lattice.grid.size;
  const int thickness = 2 + static_cast<int>(std::min(std::abs(depth[axis]), real(size[axis])) / 20);
  std::vector<double> results(size[axis] / thickness + 1);
  for (const std::size_t parity : {0, 1}) {
    parallel_for((results.size() + 1 - parity) / 2, [&](std::size_t task) {
      const std::size_t slab = 2 * task + parity;
      Vec3 low, high{size[0] + 1.0, size[1] + 1.0, size[2] + 1.0};
      low[axis] = real(slab) * thickness;
      high[axis] = std::min(high[axis], low[axis] + thickness);
      double result = 0;
      for (const PlacedPicture& picture : pictures) {
        for_rows_within(picture, lattice_from_space * picture.space_from_image, lattice, low, high,
                        [&](const PixelRow& row) { result += take(row); });
      }
      results[slab] = result;
    });
  }
  return mean(results) * real(results.size());
}

}  // namespace

void paste_nearest(std::span<const PlacedPicture> pictures, const Lattice& lattice, std::span<Node> sums) {
  for_rows(pictures, lattice, 1.5, [&](const PixelRow& row) {
    add_to_nearest(row, sums.data());
    return 0.0;
  });
}

double paste_linear(std::span<const PlacedPicture> pictures, const Lattice& lattice, std::span<Node> sums,
                    const std::function<double(const PixelRow&)>& change) {
  return for_rows(pictures, lattice, 1, [&](const PixelRow& row) {
    const double result = change ? change(row) : 0;
    add_to_corners(row, lattice, sums.data());
    return result;
  });
}

}  // namespace cavum
