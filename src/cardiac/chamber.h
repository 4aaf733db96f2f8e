#pragma once

#include "ventricle_methods.h"

// The first, rough look at a ventricle: how wide it is on each frame, and where its valve plane lies.
namespace cavum {

struct EchoLevels {
  double blood = 0, wall = 0;
  double contrast() const { return wall - blood; }
};

struct Chamber {
  double radius_mm = 0;  ///< In the middle.
  double valve_mm = 0;   ///< The plane's height above the marked apex.
  bool closed = false;   ///< An echo crosses the axis there.
};

/// Throws InputError if the axis runs through no dark cavity.
EchoLevels echo_levels(const AxisView& view, int frame);

struct Edge {
  double at = 0;        ///< In samples.
  double strength = 0;  ///< The rise, as a share of the contrast.
};

/// The first firm rise out of the blood, in samples half a unit apart.
Edge first_wall(std::span<const float> profile, EchoLevels levels);

/// The best rise near sample `expected`, with a preference that falls off over `reach` samples.
Edge wall_near(std::span<const float> profile, EchoLevels levels, double expected, double reach);

std::vector<Chamber> follow_chamber(const AxisView& view, int marked_frame, EchoLevels levels);

}  // namespace cavum
