#include "lattice.h"

#include "cavum/core/wide_vectors.h"

namespace cavum {
namespace {

constexpr std::uint8_t no_line = 255;
constexpr std::ptrdiff_t lines_at_once = 256;

struct Stick {
  std::ptrdiff_t offset;
  double step_mm;
  bool leaves_plane;
};

/// Moves a bundle of parallel lines one step on. `empty` counts each line's nodes since the last measured
/// one, and `closed` gets the length of each gap that ends here. True if one does.
CAVUM_WIDE_VECTORS bool step_lines(const std::uint8_t* state, std::uint8_t* empty, std::uint8_t* closed,
                                   std::ptrdiff_t count, std::uint8_t longest) {
  std::uint8_t any = 0;
#pragma omp simd reduction(| : any)
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const std::uint8_t before = empty[i], here = state[i];
    const std::uint8_t gap = before <= longest ? before : std::uint8_t{0};
    const auto longer = static_cast<std::uint8_t>(before + (before != no_line ? 1 : 0));
    const std::uint8_t onward = here == no_line ? no_line : longer;
    closed[i] = here == 0 ? gap : std::uint8_t{0};
    empty[i] = here == 0 ? std::uint8_t{0} : onward;
    any |= closed[i];
  }
  return any != 0;
}

std::vector<Stick> sticks_of(const Lattice& lattice) {
  std::vector<Stick> sticks;
  for (int code = 14; code < 27; ++code) {
    const int x = code % 3 - 1, y = code / 3 % 3 - 1, z = code / 9 - 1;
    sticks.push_back({x + y * lattice.row + z * lattice.plane,
                      norm(lattice.grid.space_from_voxel.direction({real(x), real(y), real(z)})), z != 0});
  }
  std::ranges::sort(sticks, {}, [](const Stick& stick) {
    const auto& [stride, step_mm, crosses_planes] = stick;
    return std::pair(step_mm, stride);
  });
  return sticks;
}

}  // namespace

Evidence evidence_from(const Lattice& lattice, std::vector<Node> sums) {
  // Less is rounding, from a frame that passes through a neighbouring node.
  constexpr float least_weight = 2e-3F;
  Evidence evidence{lattice, std::move(sums), std::vector<std::uint8_t>(lattice.count)};
  lattice.for_each_node(
      [nodes = evidence.nodes.data(), coverage = evidence.coverage.data()](std::ptrdiff_t n) {
        const bool hit = nodes[n].weight >= least_weight;
        nodes[n] = hit ? Node{nodes[n].value / nodes[n].weight, nodes[n].weight} : Node{};
        coverage[n] = hit ? measured_voxel : unscanned;
      });
  return evidence;
}

void fill_gaps(Evidence& evidence, double max_gap_mm) {
  if (max_gap_mm <= 0) return;
  const Lattice& lattice = evidence.lattice;
  // 0 where measured, no_line in the padding, and else the length of the best stick so far.
  constexpr std::uint8_t unfilled = no_line - 1;
  std::vector<std::uint8_t> state(lattice.count, no_line);
  lattice.for_each_node([to = state.data(), from = evidence.coverage.data()](std::ptrdiff_t n) {
    to[n] = from[n] == measured_voxel ? 0 : unfilled;
  });

  for (const Stick& stick : sticks_of(lattice)) {
    const auto longest =
        static_cast<std::uint8_t>(std::clamp(max_gap_mm / stick.step_mm - 0.999, 0.0, 250.0));
    const auto bridge = [&, nodes = evidence.nodes.data(), best = state.data()](std::ptrdiff_t end, int gap) {
      const auto length = static_cast<std::uint8_t>(1 + 250 * (gap + 1) * stick.step_mm / max_gap_mm);
      const float last = nodes[end].value,
                  slope = (nodes[end - (gap + 1) * stick.offset].value - last) / static_cast<float>(gap + 1);
      for (int k = 1; k <= gap; ++k) {
        const std::ptrdiff_t n = end - k * stick.offset;
        if (length >= best[n]) continue;
        best[n] = length;
        nodes[n].value = last + slope * static_cast<float>(k);
      }
    };
    // Lines never cross, so tasks may share a plane's lines out, or take a plane each.
    const auto follow = [&](std::ptrdiff_t first, std::ptrdiff_t lines, std::ptrdiff_t end) {
      std::array<std::uint8_t, lines_at_once> empty{}, closed{};
      empty.fill(no_line);
      for (std::ptrdiff_t at = first; at < end; at += stick.offset) {
        const std::ptrdiff_t count = std::min(lines, end - at);
        if (!step_lines(&state[at], empty.data(), closed.data(), count, longest)) continue;
        for (std::ptrdiff_t i = 0; i < count; ++i) {
          if (closed[i] != 0) bridge(at + i, closed[i]);
        }
      }
    };
    const std::ptrdiff_t bundles = (stick.offset + lines_at_once - 1) / lines_at_once;
    const auto follow_bundle = [&](std::ptrdiff_t bundle, std::ptrdiff_t first, std::ptrdiff_t end) {
      follow(first + bundle * lines_at_once, std::min(lines_at_once, stick.offset - bundle * lines_at_once),
             end);
    };
    if (longest == 0) continue;
    if (stick.offset == 1) {
      lattice.for_each_row([&](std::ptrdiff_t first, int /*y*/, int /*z*/) {
        std::ptrdiff_t last = -lattice.count;
        for (std::ptrdiff_t n = first; n < first + lattice.grid.size[0]; ++n) {
          if (state[n] != 0) continue;
          if (n - last > 1 && n - last <= longest + 1) bridge(n, static_cast<int>(n - last - 1));
          last = n;
        }
      });
    } else if (stick.leaves_plane) {
      parallel_for(bundles, [&](std::ptrdiff_t bundle) { follow_bundle(bundle, 0, lattice.count); });
    } else {
      parallel_for(lattice.grid.size[2], [&](std::ptrdiff_t z) {
        for (std::ptrdiff_t bundle = 0; bundle < bundles; ++bundle)
          follow_bundle(bundle, (z + 1) * lattice.plane, (z + 2) * lattice.plane);
      });
    }
  }
  lattice.for_each_node([from = state.data(), to = evidence.coverage.data()](std::ptrdiff_t n) {
    to[n] = from[n] == 0 ? measured_voxel : from[n] == unfilled ? unscanned : interpolated_voxel;
  });
}

void fill_gaps_between_firm(Evidence& evidence, double max_gap_mm, float firm_weight) {
  const Lattice& lattice = evidence.lattice;
  const auto grazed = [&](std::ptrdiff_t n) {
    return evidence.nodes[n].weight > 0 && evidence.nodes[n].weight < firm_weight;
  };
  lattice.for_each_node([&](std::ptrdiff_t n) {
    if (grazed(n)) evidence.coverage[n] = unscanned;
  });
  fill_gaps(evidence, max_gap_mm);
  lattice.for_each_node([&](std::ptrdiff_t n) {
    if (grazed(n)) evidence.coverage[n] = measured_voxel;
  });
}

std::vector<float> node_values(const Evidence& evidence) {
  std::vector<float> values(evidence.lattice.count);
  evidence.lattice.for_each_node([&](std::ptrdiff_t n) { values[n] = evidence.nodes[n].value; });
  return values;
}

}  // namespace cavum
