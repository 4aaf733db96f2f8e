#pragma once

#include <memory>

#include "cavum/core/outline.h"
#include "cavum/core/sweep.h"

namespace cavum {

enum class OutlinerMethod { learned, radial };
template <>
struct EnumNames<OutlinerMethod> {
  static constexpr std::array names{"learned", "radial"};
};

struct FoundWall {
  Polygon curve_px;  ///< Dense, smooth, and within the echo region.
  Assessment assessment;
  double seen_share = 0;  ///< Of its length that lies on a clear edge rather than across a gap.
  bool likely = false;    ///< It would be sure if a neighbouring frame bore it out.
};

/// Finds an organ's wall in one B-mode image. It needs no scale, and may be used from several threads.
class Outliner {
 public:
  virtual ~Outliner() = default;

  /// The wall round `clicks.inside`. It passes through the clicks on the wall, and leaves out those outside.
  /// Throws InputError if a click lies beyond the image, or if no wall surrounds the point.
  virtual FoundWall find(const Image& image, const EchoRegion& region, const Clicks& clicks,
                         WallSide side) const = 0;

  /// The wall near `expected_px`, which is where a neighbouring frame has it. It has several parts where the
  /// organ branches, and none where the organ is not seen. It may miss `hints`, which lack `inside`.
  virtual std::vector<FoundWall> follow(const Image& image, const EchoRegion& region,
                                        std::span<const Vec2> expected_px, const Clicks& hints,
                                        WallSide side) const = 0;
};

/// The network that is built in. resources/model/README.md is its card. Running it sets OpenCV to one thread,
/// since Cavum runs several views at once.
std::shared_ptr<const Outliner> learned_outliner();

/// Another network with the card's inputs and outputs. Throws InputError if `onnx` is not one.
std::shared_ptr<const Outliner> learned_outliner(std::string onnx, std::string name);

/// WallFinder, which needs a dark lumen and refuses to look for an outer wall.
std::shared_ptr<const Outliner> radial_outliner();

/// An outline, found again with all its corrections. Without a click inside, `curve_px` says which organ is
/// meant. Throws as Outliner::find() does.
FoundWall corrected_wall(const Outliner& outliner, const Image& image, const EchoRegion& region,
                         std::span<const Vec2> curve_px, const Clicks& clicks, WallSide side);

/// For a lumen near the middle of the echo region, without a click: the point from which the wall is found
/// with most confidence. Throws InputError if none is likely.
Vec2 lumen_in_the_middle(const Outliner& outliner, const Image& image, const EchoRegion& region);

}  // namespace cavum
