#pragma once

#include "ventricle_methods.h"

// The first half of the filler: thresholds, features on the wall, and their tracking.
namespace cavum {

/// One frame round the ventricle in bytes, on cubic voxels of about a mm as in the thesis, with z from the
/// apex to the base.
struct Block {
  Index3 size{};
  std::vector<std::uint8_t> greys;

  std::ptrdiff_t index(Index3 at) const {
    return at[0] + size[0] * (at[1] + std::ptrdiff_t{size[1]} * at[2]);
  }
  Index3 place(std::ptrdiff_t at) const {
    return {static_cast<int>(at % size[0]), static_cast<int>(at / size[0] % size[1]),
            static_cast<int>(at / size[0] / size[1])};
  }
  bool holds(Index3 at, int margin) const {
    return std::ranges::min(at) >= margin && at[0] < size[0] - margin && at[1] < size[1] - margin &&
           at[2] < size[2] - margin;
  }
};

struct Feature {
  Index3 at{};
  bool of_base = false;
  auto operator<=>(const Feature&) const = default;
};

/// Where the search starts, in voxels.
struct SearchSphere {
  Vec3 centre;
  double radius = 0;
};

/// For each octant, the grey above which its brightest tenth lies.
std::array<int, 8> regional_thresholds(const Block& block, Vec3 centre);
int octant_of(Index3 at, Vec3 centre);

/// The grey at which most rays from the centre first pass it within the shell where the wall can be.
int spherical_threshold(const Block& block, SearchSphere sphere);

/// On a ray for each degree each way, the start of the longest stretch between a steep rise and a steep fall.
/// Only rays within `cone_deg` of the base count.
std::vector<Index3> search_sphere(const Block& block, SearchSphere sphere, int threshold, double cone_deg);

/// Those that touch two others at least.
std::vector<Index3> dense_only(const Block& block, const std::vector<Index3>& places);

/// The brightest voxel of the 3 × 3 × 3 round `at`.
Index3 local_maximum(const Block& block, Index3 at);

/// By the sum of absolute differences of 3³ voxels, or 5³ at the base, in a range that grows until one
/// matches. A feature with no match within 10 voxels is dropped.
std::vector<Feature> tracked(const Block& from, const Block& to, const std::vector<Feature>& features);

}  // namespace cavum
