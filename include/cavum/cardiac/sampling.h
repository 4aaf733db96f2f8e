#pragma once

#include "cavum/cardiac/beats.h"
#include "cavum/cardiac/rotation.h"
#include "cavum/core/finding.h"

// Where a rotating probe's frames fall in angle and cardiac phase.
namespace cavum {

/// The paper's cell, in which a step of angle and one of phase move the wall about as far.
inline constexpr double cell_deg = 360.0 / 32, cell_phase = 1.0 / 37;

struct Sampling {
  /// Each used frame's middle beam: its phase, and its angle from 0 to 180 degrees, since a frame is a whole
  /// plane.
  std::vector<Vec2> points;
  std::size_t beats_used = 0, beats_rejected = 0;
  double beat_s = 0;       ///< The mean length of those used.
  double gap_percent = 0;  ///< Of all angles and phases, that are more than a cell from any frame.
  bool locked = false;     ///< There are beats enough, but they keep falling on the same angles.
  Warnings warnings;
  Findings findings;
};

Sampling sampling_of(const Sweep& sweep, const Rotation& rotation, std::span<const Beat> beats);

}  // namespace cavum
