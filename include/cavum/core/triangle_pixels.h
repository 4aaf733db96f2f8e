#pragma once

#include <algorithm>
#include <array>

#include "cavum/core/polygon.h"

namespace cavum {

/// Calls `visit(x, y, shares)` for each pixel of a picture whose centre lies in the triangle. The shares are
/// those of its corners.
template <class Visit>
void for_pixels_in(const std::array<Vec2, 3>& corners, int width, int height, const Visit& visit) {
  const double twice_area = cross(corners[1] - corners[0], corners[2] - corners[0]);
  const auto [low, high] = extent(corners);
  for (int y = std::max(0, static_cast<int>(low.y)); y <= std::min(height - 1.0, high.y) && twice_area != 0;
       ++y) {
    for (int x = std::max(0, static_cast<int>(low.x)); x <= std::min(width - 1.0, high.x); ++x) {
      const Vec2 at{real(x), real(y)};
      Vec3 shares;
      for (std::size_t i = 0; i < 3; ++i)
        shares[i] = cross(corners[(i + 1) % 3] - at, corners[(i + 2) % 3] - at) / twice_area;
      if (std::min({shares.x, shares.y, shares.z}) >= -1e-9) visit(x, y, shares);
    }
  }
}

}  // namespace cavum
