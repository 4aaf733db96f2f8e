#pragma once

#include "cavum/core/progress.h"
#include "cavum/core/sweep.h"

// Finding a phantom's echoes in pictures of a water bath.
namespace cavum {

struct EchoDot {
  Vec2 pixel;
  double strength = 0;  ///< Its height above the dark water, as a share of the strongest dot's.
};

/// Small bright spots, strongest first. Streaks are left out.
std::vector<EchoDot> find_dots(const Image& image, const EchoRegion& region, std::size_t most);

/// From its left end to its right.
struct EchoLine {
  Vec2 from_px, to_px;
};

/// For each frame, the strongest straight echo. What never moves, such as text or the probe's face, is
/// ignored.
std::vector<std::optional<EchoLine>> find_lines(const Recording& recording, const Progress& progress = {});

}  // namespace cavum
