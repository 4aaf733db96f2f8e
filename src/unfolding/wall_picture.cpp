#include "cavum/unfolding/unfold.h"

namespace cavum {
namespace {

/// A blur that leaves out what is not a number.
GreyImage blurred_where_known(GreyImage values, double sd_px) {
  GreyImage known(values.width, values.height, 1);
  for (std::size_t i = 0; i < values.values.size(); ++i) {
    if (std::isnan(values.values[i])) known.values[i] = values.values[i] = 0;
  }
  values = blurred(values, {sd_px, sd_px});
  std::ranges::transform(values.values, blurred(known, {sd_px, sd_px}).values, values.values.begin(),
                         [](float sum, float share) { return sum / std::max(share, 1e-6F); });
  return values;
}

/// From 0 to about 1.3. A low light throws folds into relief, and what stands above its surroundings is
/// brighter.
GreyImage lighting_of(const GreyImage& mucosa_mm, double pixel_mm) {
  const GreyImage near = blurred_where_known(mucosa_mm, 0.7),
                  wide = blurred_where_known(mucosa_mm, 5 / pixel_mm);
  GreyImage light(near.width, near.height);
  const Vec3 lamp = normalized(Vec3{-0.62, -0.42, -0.66});
  for (int y = 0; y < near.height; ++y) {
    for (int x = 0; x < near.width; ++x) {
      const auto slope = [&](Vec2 step) {
        return (near.sample(Vec2{real(x), real(y)} + step) - near.sample(Vec2{real(x), real(y)} - step)) /
               (2 * pixel_mm);
      };
      const double lit = std::max(0.0, dot(normalized(Vec3{slope({1, 0}), slope({0, 1}), -1}), lamp));
      light.at(x, y) = static_cast<float>((0.25 + 0.85 * lit + 0.2 * std::pow(lit, 16)) *
                                          std::clamp(1 + 0.06 * (wide.at(x, y) - near.at(x, y)), 0.4, 1.15));
    }
  }
  return light;
}

}  // namespace

Interval range_of(FlatLook view) {
  return view == FlatLook::thickness ? Interval{0, 10} : Interval{0.5, 1.5};
}

Vec3 map_colour(FlatLook view, double share) {
  using Colours = std::array<Vec3, 3>;
  const Colours colours = view == FlatLook::thickness
                              ? Colours{{{50, 30, 110}, {35, 150, 140}, {250, 230, 50}}}
                              : Colours{{{30, 95, 175}, {240, 240, 240}, {200, 80, 20}}};
  share = 2 * std::clamp(share, 0.0, 1.0);
  return share < 1 ? lerp(colours[0], colours[1], share) : lerp(colours[1], colours[2], share - 1);
}

Image wall_picture(const Unfolding& unfolding, FlatLook view) {
  const WallMaps& maps = unfolding.maps;
  if (view == FlatLook::mucosa && !unfolding.distended) view = FlatLook::value;
  const GreyImage light = unfolding.distended ? lighting_of(maps.mucosa_mm, unfolding.flat.grid().finest_mm())
                                              : GreyImage(maps.value.width, maps.value.height, 0.8F);
  const GreyImage& map = view == FlatLook::mucosa      ? maps.mucosa_mm
                         : view == FlatLook::value     ? maps.value
                         : view == FlatLook::thickness ? maps.thickness_mm
                                                       : maps.area_ratio;
  Interval range = range_of(view);
  if (view == FlatLook::value) {
    std::vector<double> known{0};
    std::ranges::copy_if(map.values, std::back_inserter(known),
                         [](float value) { return !std::isnan(value); });
    // Gas within the wall would leave no greys for the rest.
    range = {std::max(quantile(known, 0.02), -150.0), 0};
    range.high = std::max(quantile(known, 0.995), range.low + 1);
  }
  Image picture{{map.width, map.height, 3}};
  picture.bytes.reserve(picture.format.bytes());
  for (std::size_t i = 0; i < map.values.size(); ++i) {
    const double share = (map.values[i] - range.low) / (range.high - range.low);
    const Vec3 colour = std::isnan(maps.mucosa_mm.values[i]) ? Vec3{}
                        : std::isnan(share) || (view == FlatLook::mucosa && std::isnan(maps.value.values[i]))
                            ? Vec3{110, 110, 110} * light.values[i]
                        : view == FlatLook::mucosa ? Vec3{250, 178, 156} * light.values[i]
                        : view == FlatLook::value  ? Vec3{1, 1, 1} * (50 + 205 * std::max(share, 0.0))
                                                   : map_colour(view, share) * (0.72 + 0.3 * light.values[i]);
    for (std::size_t c = 0; c < 3; ++c)
      picture.bytes.push_back(static_cast<std::uint8_t>(std::clamp(colour[c], 0.0, 255.0)));
  }
  return picture;
}

}  // namespace cavum
