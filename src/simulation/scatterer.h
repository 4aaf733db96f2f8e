#pragma once

#include "cavum/core/image.h"
#include "cavum/core/random.h"

namespace cavum {

/// Two independent normal numbers that depend only on the unit cell in which `p` lies.
inline Vec2 scatterer(Vec3 p) {
  static const auto table = [] {
    Random random(7);
    std::array<float, 4096> normals{};
    for (float& value : normals) value = static_cast<float>(random.normal());
    return normals;
  }();
  const auto cell = [](double x) { return static_cast<std::uint64_t>(static_cast<std::int64_t>(x + 1e7)); };
  const std::uint64_t bits =
      Random(cell(p.x) * 73856093U ^ cell(p.y) * 19349663U ^ cell(p.z) * 83492791U).bits();
  return {table[bits % table.size()], table[(bits >> 20U) % table.size()]};
}

/// The factor that gives white noise its power back after blurred().
inline float blur_gain(Vec2 sd_px) {
  const int reach = static_cast<int>(3 * std::max(sd_px.x, sd_px.y)) + 2;
  GreyImage point(2 * reach + 1, 2 * reach + 1);
  point.at(reach, reach) = 1;
  float power = 0;
  for (const float value : blurred(point, sd_px).values) power += value * value;
  return 1 / std::sqrt(power);
}

}  // namespace cavum
