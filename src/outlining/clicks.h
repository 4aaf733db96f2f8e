#pragma once

#include "cavum/core/outline.h"
#include "cavum/core/sweep.h"

// What every finder owes to the user's clicks, whatever it makes of the image.
namespace cavum {

inline constexpr const char* no_wall_here =
    "No wall surrounds that point. Choose one in the middle of the organ, or draw the outline.";

/// Throws InputError unless there is a click inside, among the echoes, and the others lie on the image.
void check_clicks(const Clicks& clicks, const ImageFormat& format, const EchoRegion& region);

/// The curve, cut back from each click outside and bent through each click on the wall.
Polygon obeying(Polygon curve, const Clicks& clicks);

/// The curve, with whatever lies beyond the echoes moved onto their border.
Polygon within_echoes(Polygon curve, const ImageFormat& format, const EchoRegion& region);

}  // namespace cavum
