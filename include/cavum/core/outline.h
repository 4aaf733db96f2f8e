#pragma once

#include <string>
#include <vector>

#include "cavum/core/names.h"
#include "cavum/core/vec.h"

namespace cavum {

enum class Compartment { whole, proximal, distal };
template <>
struct EnumNames<Compartment> {
  static constexpr std::array names{"whole", "proximal", "distal"};
};

/// The wall of an organ in one plane: a closed line of points in mm.
struct Outline {
  std::vector<Vec3> points_mm;
  int sweep = 1;  ///< Outlines of one pass of the probe share a number.
  Compartment compartment = Compartment::whole;
  std::string name;       ///< What messages call it after the word "outline": "3", or "on frame 12".
  bool assisted = false;  ///< A program found the wall, and errs to the same side on every frame.

  bool operator==(const Outline&) const = default;
};

}  // namespace cavum
