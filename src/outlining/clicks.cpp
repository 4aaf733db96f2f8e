#include "clicks.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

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

/// A leak runs out through a gap in the wall. So where the outline has a neck between `inside` and `outside`,
/// what lies beyond the neck goes, even if the finder has left the click itself out.
Polygon cut_at_neck(const Polygon& curve, Vec2 inside, Vec2 outside) {
  // A neck is this much narrower than the organ before it, and the leak is at least as wide again behind it.
  constexpr double most_neck_share = 0.7, least_widening = 1.02;
  const Vec2 along = normalized(outside - inside);
  Polygon turned;  // with `along` as its y axis
  for (const Vec2& p : curve) turned.push_back({cross(along, p - inside), dot(along, p - inside)});
  const double reach = distance(inside, outside);
  double widest = 0, neck = HUGE_VAL, neck_at = 0, neck_middle = 0;
  for (int step = 0; step <= 60; ++step) {
    const std::vector<double> ends = crossings_at(turned, reach * step / 60);
    const auto right = std::ranges::upper_bound(ends, 0.0);
    if ((right - ends.begin()) % 2 == 0) return curve;
    const double width = *right - *(right - 1);
    if (neck < most_neck_share * widest && width > least_widening * neck) {
      ShareMap map = filled(curve, square_round(curve, 1.1), 160);
      const double cell_px = map.square.side / map.cells.width;
      // Only what lies straight behind the neck, so that another arm of the organ stays.
      map.limit([&](Vec2 p) {
        const double beyond = dot(along, p - inside) - neck_at,
                     aside = std::abs(cross(along, p - inside) - neck_middle);
        return 0.5 + std::max(-beyond, aside - neck / 2 - std::max(beyond, 0.0) - 2 * cell_px) / cell_px;
      });
      return retraced(map, inside, curve);
    }
    if (width > widest) neck = widest = width;
    if (width < neck)
      std::tie(neck, neck_at, neck_middle) = std::tuple(width, reach * step / 60, *right - width / 2);
  }
  return curve;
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
    curve = cut_at_neck(curve, *clicks.inside, outside);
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
