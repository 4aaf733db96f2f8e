#include "cavum/core/error.h"
#include "cavum/outlining/outliner.h"
#include "share_map.h"

namespace cavum {

Vec2 lumen_in_the_middle(const Outliner& outliner, const Image& image, const EchoRegion& region) {
  const Square whole = square_round(Sweep{.format = image.format, .region = region}.echo_border_px(), 1);
  std::optional<FoundWall> best;
  // The middle itself, and then a ring round it.
  for (int place = 0; place < 7; ++place) {
    const Vec2 seed = whole.centre + unit_at((place + 0.5) * pi / 3) * (place == 0 ? 0 : 0.11 * whole.side);
    if (best && contains(best->curve_px, seed)) continue;
    try {
      FoundWall wall = outliner.find(image, region, {seed}, WallSide::inner);
      if (!wall.assessment.sure && !wall.likely) continue;
      if (!best || wall.assessment.confidence > best->assessment.confidence) best = std::move(wall);
      if (place == 0) break;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): there are other places to try
    }
  }
  if (!best) throw InputError("No clear organ lies in the middle of this image. Click inside it instead.");
  return deepest_point(best->curve_px);
}

}  // namespace cavum
