#include <algorithm>

#include "cavum/core/error.h"
#include "cavum/outlining/outliner.h"
#include "cavum/outlining/wall_finder.h"
#include "clicks.h"
#include "next_wall.h"
#include "share_map.h"

namespace cavum {
namespace {

void require_inner(WallSide side) {
  if (side == WallSide::outer)
    throw InputError("The radial finder sees only the inner wall. Use the learned one for the outer wall.");
}

/// On the validation images its sure outlines had a mean Dice of 0.90 and its others 0.59, whatever share of
/// them was seen. The share only ranks them. The error in radius was 1.1 times the Dice that was expected to
/// be lost.
FoundWall rated(Polygon curve_px, const Proposal& proposal) {
  const double confidence = (proposal.sure ? 0.82 : 0.54) + 0.1 * proposal.seen_share;
  return {std::move(curve_px),
          {.confidence = confidence,
           .sure = proposal.sure,
           .edge_error = 1.1 * (1 - confidence),
           .finder = name_of(OutlinerMethod::radial)},
          proposal.seen_share};
}

class RadialOutliner : public Outliner {
 public:
  FoundWall find(const Image& image, const EchoRegion& region, const Clicks& clicks,
                 WallSide side) const override {
    require_inner(side);
    check_clicks(clicks, image.format, region);
    const Proposal proposal = WallFinder(image, region).propose(*clicks.inside);
    return rated(obeying(proposal.curve_px, clicks), proposal);
  }

  std::vector<FoundWall> follow(const Image& image, const EchoRegion& region,
                                std::span<const Vec2> expected_px, const Clicks& /*hints*/,
                                WallSide side) const override {
    require_inner(side);
    const double radius_px = radius_of(expected_px);
    const auto next =
        next_wall(WallFinder(image, region), expected_px, 6 + 0.3 * radius_px, 10 + 0.6 * radius_px);
    if (!next) return {};
    return {rated(next->curve_px, *next)};
  }
};

}  // namespace

std::shared_ptr<const Outliner> radial_outliner() { return std::make_shared<RadialOutliner>(); }

}  // namespace cavum
