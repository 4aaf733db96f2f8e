#pragma once

#include <cstdint>

#include "cavum/core/transform.h"

namespace cavum {

/// Seeded random numbers (SplitMix64). The standard distributions differ between libraries; these do not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = bits(); }

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }
  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * real(bits() >> 11U) * 0x1p-53;
  }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(uniform(0, 2 * pi));
  }
  /// Each component has the standard deviation `sd`.
  Vec3 normal3(double sd = 1) { return Vec3{normal(), normal(), normal()} * sd; }
  Vec3 direction() { return normalized(normal3()); }

  /// A rigid motion with any rotation.
  Transform pose(double shift_sd_mm) {
    Transform result = rotation(direction() * pi);
    const Vec3 axis = direction();
    result = rotation(axis * uniform(0, 2 * pi)) * result;
    result.origin = normal3(shift_sd_mm);
    return result;
  }

 private:
  std::uint64_t state_;
};

}  // namespace cavum
