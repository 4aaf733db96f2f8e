#include <algorithm>

#include "cavum/core/curve.h"
#include "cavum/core/sorting.h"
#include "cavum/outlining/propagation.h"
#include "clicks.h"
#include "outline_chains.h"
#include "share_map.h"

namespace cavum {
namespace {

/// A correction counts where it moved the wall by this share of the outline's radius.
constexpr double least_move_per_radius = 0.07;
/// It is spread this far to either side, in radii.
constexpr double spread_per_radius = 1.0;

/// A point of the corrected wall, and the place where the wall was thought to be.
struct Move {
  Vec2 to, from;
};

/// Up to three places, well apart, where the two curves differ most.
std::vector<Move> moves_between(std::span<const Vec2> before, std::span<const Vec2> after) {
  std::vector<Move> all, chosen;
  for (const Vec2& p : resample(after, 64)) all.push_back({p, nearest_on_boundary(before, p).point});
  for (const Vec2& p : resample(before, 64)) all.push_back({nearest_on_boundary(after, p).point, p});
  sort_stably(all, [](const Move& move) { return -distance(move.to, move.from); });
  const double radius = radius_of(after);
  for (const Move& move : all) {
    if (chosen.size() == 3 || distance(move.to, move.from) < least_move_per_radius * radius) break;
    if (std::ranges::all_of(chosen,
                            [&](const Move& other) { return distance(other.to, move.to) > 0.6 * radius; }))
      chosen.push_back(move);
  }
  return chosen;
}

/// Deep inside the curve, and well away from any leak.
Vec2 point_within(std::span<const Vec2> curve, const Clicks& clicks) {
  std::vector<Vec2> inside = interior_points(curve, std::max(radius_of(curve) / 7, 1e-3));
  inside.push_back(curve[0]);
  return std::ranges::max(inside, {}, [&](Vec2 p) {
    double room = -signed_distance(curve, p);
    for (const Vec2& outside : clicks.outside) room = std::min(room, distance(p, outside) / 3);
    for (const Vec2& wall : clicks.on_wall) room = std::min(room, distance(p, wall));
    return room;
  });
}

}  // namespace

FoundWall corrected_wall(const Outliner& outliner, const Image& image, const EchoRegion& region,
                         std::span<const Vec2> curve_px, const Clicks& clicks, WallSide side) {
  if (clicks.inside) return outliner.find(image, region, clicks, side);
  const Clicks all{point_within(curve_px, clicks), clicks.on_wall, clicks.outside};
  check_clicks(all, image.format, region);
  const std::vector<FoundWall> walls = outliner.follow(image, region, curve_px, clicks, side);
  const auto own =
      std::ranges::find_if(walls, [&](const FoundWall& w) { return contains(w.curve_px, *all.inside); });
  // If the finder sees nothing, the clicks still move the line.
  FoundWall wall = own != walls.end() ? *own : FoundWall{{curve_px.begin(), curve_px.end()}};
  wall.curve_px = within_echoes(obeying(wall.curve_px, all), image.format, region);
  return wall;
}

std::vector<std::pair<std::size_t, FoundWall>> spread_correction(const Outliner& outliner,
                                                                 std::span<const ImageStack> stacks,
                                                                 const StackOutline& corrected,
                                                                 std::span<const Vec2> before_px,
                                                                 std::span<const StackOutline> neighbours,
                                                                 WallSide side, const Progress& progress) {
  const ImageStack& stack = stacks[corrected.stack];
  if (!placing_of(stack, corrected.frame) || radius_of(corrected.curve_px) == 0) return {};
  const double reach_mm = spread_per_radius * radius_mm_of(stacks, corrected);
  std::vector<std::pair<std::size_t, FoundWall>> improved;
  for (const int way : {-1, 1}) {
    const auto frames_on = [&](std::size_t i) {
      return way * (real(neighbours[i].frame) - real(corrected.frame));
    };
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < neighbours.size(); ++i) {
      if (neighbours[i].stack == corrected.stack && frames_on(i) > 0 &&
          placing_of(stack, neighbours[i].frame))
        order.push_back(i);
    }
    sort_stably(order, frames_on);
    // Each neighbour learns from the one before it, so the correction follows the wall as that moves.
    StackOutline last = corrected,
                 last_before{corrected.stack, corrected.frame, {before_px.begin(), before_px.end()}};
    for (const std::size_t i : order) {
      progress.report(improved.size(), neighbours.size());
      const StackOutline& next = neighbours[i];
      if (projected(stacks, corrected, next.stack, next.frame).step_mm > reach_mm) break;
      const Polygon right = projected(stacks, last, next.stack, next.frame).curve_px;
      if (dice_overlap(right, next.curve_px) == 0) continue;
      Clicks hints;
      for (const Move& move :
           moves_between(projected(stacks, last_before, next.stack, next.frame).curve_px, right)) {
        if (nearest_on_boundary(next.curve_px, move.from).distance < 0.6 * distance(move.from, move.to))
          hints.on_wall.push_back(move.to);
      }
      if (!hints.corrects()) break;
      const auto walls = outliner.follow(stack.image(next.frame), stack.sweep->region, right, hints, side);
      if (walls.empty() || dice_overlap(walls[0].curve_px, right) <= dice_overlap(next.curve_px, right))
        break;
      improved.emplace_back(i, walls[0]);
      last_before = next;
      last = {next.stack, next.frame, walls[0].curve_px};
    }
  }
  return improved;
}

}  // namespace cavum
