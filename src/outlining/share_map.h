#pragma once

#include "cavum/core/image.h"
#include "cavum/core/polygon.h"

namespace cavum {

/// Below this radius an outline may be a grain of speckle, however clear it looks.
inline constexpr double least_sure_radius_px = 7;

/// A square of an image, in its pixels. It may reach beyond the image.
struct Square {
  Vec2 centre;
  double side = 0;

  /// Between the image and a grid of `cells` by `cells` over the square.
  Vec2 to_cell(Vec2 pixel, int cells) const {
    return (pixel - centre) * (cells / side) + Vec2{cells - 1.0, cells - 1.0} / 2;
  }
  Vec2 to_pixel(Vec2 cell, int cells) const {
    return centre + (cell - Vec2{cells - 1.0, cells - 1.0} / 2) * (side / cells);
  }
};

/// `margin` times as wide as the points are at their widest. Precondition: there is a point.
Square square_round(std::span<const Vec2> points, double margin);

/// How much of each cell of a square is organ, from 0 to 1.
struct ShareMap {
  Square square;
  GreyImage cells;

  /// 0 beyond the square.
  double at(Vec2 pixel) const;
  /// Lowers the share to `most(pixel)`.
  template <class Most>
  void limit(Most most) {
    for (int y = 0; y < cells.height; ++y) {
      for (int x = 0; x < cells.width; ++x) {
        if (cells.at(x, y) < 0.01F) continue;
        const double bound = most(square.to_pixel({real(x), real(y)}, cells.width));
        cells.at(x, y) = std::min(cells.at(x, y), static_cast<float>(std::max(bound, 0.0)));
      }
    }
  }
};

ShareMap filled(std::span<const Vec2> polygon, const Square& square, int cells);

/// The outer borders of the parts whose share is over a half, largest first, by marching squares.
std::vector<Polygon> borders_of(const ShareMap& map);

/// Of several borders, the one round `point`, or else the nearest.
const Polygon& border_at(std::span<const Polygon> borders, Vec2 point);

double radius_of(std::span<const Vec2> polygon);

/// A point that lies about as far inside the polygon as any. Precondition: it has an area.
Vec2 deepest_point(std::span<const Vec2> polygon);

/// The border of two polygons that overlap.
Polygon united(std::span<const Vec2> a, std::span<const Vec2> b);

/// The share of the area of `part` that lies in `whole`.
double share_within(std::span<const Vec2> part, std::span<const Vec2> whole);

}  // namespace cavum
