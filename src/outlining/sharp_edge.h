#pragma once

#include "cavum/core/image.h"
#include "cavum/core/polygon.h"

namespace cavum {

/// The network sees a large organ at a fraction of the image's resolution. Where a dark lumen meets its wall
/// in a strong step close to the curve, this moves the curve onto that. Greys run from 0 to 1.
Polygon on_sharp_edge(const GreyImage& grey, Polygon curve);

}  // namespace cavum
