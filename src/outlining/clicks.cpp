#include "clicks.h"

#include <fmt/core.h>

#include <algorithm>

#include "cavum/core/curve.h"
#include "cavum/core/error.h"
#include "path.h"
#include "share_map.h"

namespace cavum {
namespace {

/// The border of what the curve fills, which has no loops even if the curve has.
Polygon retraced(const ShareMap& map, Vec2 inside, const Polygon& otherwise) {
  const std::vector<Polygon> borders = borders_of(map);
  return borders.empty() ? otherwise : smoothed_border(border_at(borders, inside));
}

/// Takes away what lies behind `outside`, as seen from `inside`, within a wide parabola.
Polygon cut_back(const Polygon& curve, Vec2 inside, Vec2 outside) {
  ShareMap map = filled(curve, square_round(curve, 1.1), 160);
  const double cell_px = map.square.side / map.cells.width, reach = distance(inside, outside);
  const Vec2 along = normalized(outside - inside), tip = lerp(inside, outside, 0.85);
  map.limit([&](Vec2 p) {
    return 0.5 + (square(cross(along, p - tip)) / (2 * reach) - dot(along, p - tip)) / cell_px;
  });
  return retraced(map, inside, curve);
}

/// The farther the curve must move, the longer the stretch that moves with it.
Polygon bent_through(Polygon curve, Vec2 point) {
  const BoundaryPoint nearest = nearest_on_boundary(curve, point);
  const double count = real(curve.size()), length = perimeter(curve);
  const double place = real(nearest.edge) + distance(curve[nearest.edge], nearest.point) * count / length;
  const double reach = std::clamp(1.5 * nearest.distance / length, 0.04, 0.14) * count;
  for (std::size_t i = 0; i < curve.size(); ++i)
    curve[i] +=
        (point - nearest.point) * std::exp(-square(std::remainder(real(i) - place, count) / reach) / 2);
  return curve;
}

}  // namespace

void check_clicks(const Clicks& clicks, const ImageFormat& format, const EchoRegion& region) {
  if (!clicks.inside || !Sweep{.format = format, .region = region}.shows(*clicks.inside))
    throw InputError("The point is outside the image's echoes. Choose one in the middle of the organ.");
  for (const std::vector<Vec2>& points : {clicks.on_wall, clicks.outside}) {
    for (const Vec2& p : points) {
      if (!Sweep{.format = format}.shows(p)) {
        throw InputError(
            fmt::format("The point {:g},{:g} is outside the image of {} by {} pixels. Correct it.", p.x, p.y,
                        format.width, format.height));
      }
      if (distance(p, *clicks.inside) < 2)
        throw InputError("A correction lies on the point inside the organ. Put it on the wall, or beyond.");
    }
  }
}

Polygon obeying(Polygon curve, const Clicks& clicks) {
  for (const Vec2& outside : clicks.outside) {
    if (contains(curve, outside)) curve = cut_back(curve, *clicks.inside, outside);
  }
  // Clicks that lie close together pull at each other, so each gets several turns.
  for (int turn = 0; turn < 4; ++turn) {
    for (const Vec2& point : clicks.on_wall) curve = bent_through(resample(curve, border_points), point);
  }
  if (!crosses_itself(curve)) return curve;
  return retraced(filled(curve, square_round(curve, 1.1), 160), *clicks.inside, convex_hull(curve));
}

Polygon within_echoes(Polygon curve, const ImageFormat& format, const EchoRegion& region) {
  const Sweep sweep{.format = format, .region = region};
  const Polygon border = sweep.echo_border_px();
  const Vec2 inside = deepest_point(curve);
  for (Vec2& p : curve) {
    if (sweep.shows(p)) continue;
    p = nearest_on_boundary(border, p).point;
    // The border's straight pieces cut the corners of a fan's near arc.
    for (int step = 0; step < 20 && !sweep.shows(p); ++step) p += normalized(inside - p) * 0.1;
  }
  return curve;
}

}  // namespace cavum
