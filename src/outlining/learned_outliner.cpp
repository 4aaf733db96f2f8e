#include <algorithm>

#include "cavum/core/curve.h"
#include "cavum/core/error.h"
#include "cavum/core/parallel.h"
#include "cavum/outlining/outliner.h"
#include "clicks.h"
#include "model_view.h"
#include "network.h"
#include "path.h"
#include "sharp_edge.h"

namespace cavum {
namespace {

/// A close view is this many times as wide as the organ. Of the range that was trained, it did best in
/// development.
constexpr double close_margin = 2.3;
/// The narrow first view, as a share of the whole image.
constexpr double narrow_share = 0.6;
/// The last views are this much narrower and wider, so that their errors differ.
constexpr double last_zoom = 1.15;
/// A view of fewer pixels shows nothing but speckle.
constexpr double narrowest_view_px = 28;

/// From this confidence, under 5 % of the validation and development images had a Dice below 0.8.
constexpr double sure_confidence = 0.922;
/// The same for the validation images alone. It is enough for an outline that a neighbour bears out.
constexpr double likely_confidence = 0.88;
/// The RMS error in radius on the likely validation images, over the Dice that was expected to be lost.
constexpr double edge_error_per_lost_dice = 0.9;
constexpr double least_presence = 0.5;

struct Glance {
  Square square;
  bool mirrored = false;
};

struct Seen {
  ShareMap map;
  double dice = 0, presence = 0;
};

/// What several glances make together.
struct Consensus {
  ShareMap map;
  std::vector<Polygon> borders;
  double dice = 0, presence = 0;
};

Consensus consensus_of(std::span<const Seen> all) {
  Square square = all[0].map.square;
  for (const Seen& seen : all) square = seen.map.square.side > square.side ? seen.map.square : square;
  Consensus result{{square, GreyImage(view_px, view_px)}};
  const double weight = 1 / real(all.size());
  parallel_for(view_px, [&](std::size_t row) {
    const auto y = static_cast<int>(row);
    for (const Seen& seen : all) {
      for (int x = 0; x < view_px; ++x) {
        result.map.cells.at(x, y) +=
            static_cast<float>(weight * seen.map.at(square.to_pixel({real(x), real(y)}, view_px)));
      }
    }
  });
  for (const Seen& seen : all) {
    result.dice += weight * seen.dice;
    result.presence += weight * seen.presence;
  }
  result.borders = borders_of(result.map);
  return result;
}

Consensus surest_of(std::span<const Seen> all) {
  return consensus_of(std::span(std::ranges::max_element(all, {}, &Seen::dice), 1));
}

/// The Dice that `border` would have if the map were the truth. It is low where the glances hesitate or
/// differ.
double firmness(const ShareMap& map, std::span<const Vec2> border) {
  const ShareMap inside = filled(border, map.square, map.cells.width);
  double shared = 0, total = 1e-9;
  for (std::size_t i = 0; i < map.cells.values.size(); ++i) {
    shared += 2 * std::min(map.cells.values[i], inside.cells.values[i]);
    total += map.cells.values[i] + inside.cells.values[i];
  }
  return shared / total;
}

/// The share of the curve across which the map falls from organ to no organ within three cells each way.
double crisp_share(const ShareMap& map, std::span<const Vec2> curve) {
  double crisp = 0;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const Vec2 along = normalized(curve[(i + 1) % curve.size()] - curve[i]);
    const Vec2 aside = Vec2{along.y, -along.x} * (3 * map.square.side / map.cells.width);
    crisp += std::abs(map.at(curve[i] - aside) - map.at(curve[i] + aside)) > 0.8 ? 1 : 0;
  }
  return crisp / real(curve.size());
}

class LearnedOutliner : public Outliner {
 public:
  LearnedOutliner(std::string onnx, std::string name) : network_(std::move(onnx)), name_(std::move(name)) {}

  void check() const {
    std::vector<float> blank(std::size_t{view_channels} * view_px * view_px);
    network_.run(blank, WallSide::inner);
  }

  FoundWall find(const Image& image, const EchoRegion& region, const Clicks& clicks,
                 WallSide side) const override {
    check_clicks(clicks, image.format, region);
    const ModelImage shown(image, region);
    if (shown.blank) throw InputError(no_wall_here);
    const Prompt prompt{clicks, {}, side};
    const Vec2 seed = *clicks.inside;

    // The organ's size is unknown, so the search starts both wide and narrow, and the better guess goes on.
    const Square whole = square_round(shown.border_px, 1);
    const Vec2 corner = Vec2{1, 1} * (narrow_share / 2 * whole.side);
    Polygon near{seed - corner, seed + corner};
    near.insert(near.end(), clicks.on_wall.begin(), clicks.on_wall.end());
    const std::vector<Seen> first =
        look(shown, prompt, {{whole}, {square_round(near, clicks.on_wall.empty() ? 1 : 1.2), true}});
    std::vector<Glance> glances;
    for (const Seen& guess : first) {
      if (const auto square = closer(borders_of(guess.map), clicks, whole))
        glances.push_back({*square, glances.empty()});
    }
    if (glances.empty()) throw InputError(no_wall_here);
    const std::vector<Seen> second = look(shown, prompt, glances);
    Consensus best = surest_of(second);
    if (best.borders.empty()) best = surest_of(first);
    const auto square = closer(best.borders, clicks, whole);
    if (!square) throw InputError(no_wall_here);

    const Square narrow{square->centre, square->side / last_zoom},
        wide{square->centre, square->side * last_zoom};
    std::vector<Seen> last = look(shown, prompt, {{narrow}, {narrow, true}, {wide}, {wide, true}});
    last.insert(last.end(), second.begin(), second.end());
    Consensus result = consensus_of(last);
    if (result.borders.empty()) result = std::move(best);
    const Polygon& border = border_at(result.borders, seed);
    FoundWall wall = assessed(result, border);
    if (side == WallSide::inner) wall.curve_px = on_sharp_edge(shown.grey, std::move(wall.curve_px));
    wall.curve_px = within_echoes(obeying(wall.curve_px, clicks), image.format, region);
    // The network would rather outline something nearby than nothing.
    const double outside_px = signed_distance(wall.curve_px, seed);
    if (outside_px > 0.3 * radius_of(wall.curve_px)) throw InputError(no_wall_here);
    wall.likely = wall.likely && outside_px < 0;
    wall.assessment.sure = wall.likely && wall.assessment.confidence >= sure_confidence;
    return wall;
  }

  std::vector<FoundWall> follow(const Image& image, const EchoRegion& region,
                                std::span<const Vec2> expected_px, const Clicks& hints,
                                WallSide side) const override {
    const ModelImage shown(image, region);
    if (shown.blank) return {};
    const Prompt prompt{hints, {expected_px.begin(), expected_px.end()}, side};
    Polygon all(expected_px.begin(), expected_px.end());
    all.insert(all.end(), hints.on_wall.begin(), hints.on_wall.end());
    Square square = square_round(all, close_margin);
    square.side = std::max(square.side, narrowest_view_px);
    Consensus result;
    for (int round = 0; round < 3; ++round) {
      result = consensus_of(look(shown, prompt, {{square}, {square, true}}));
      std::erase_if(result.borders, [&](const Polygon& border) {
        return std::max(share_within(border, expected_px), share_within(expected_px, border)) < 0.4;
      });
      if (result.borders.empty() || result.presence < least_presence) return {};
      // Where a branch joins, the wall runs off the view.
      all.insert(all.end(), result.borders[0].begin(), result.borders[0].end());
      const auto [low, high] = extent(all);
      const Vec2 before = square.centre - low, after = high - square.centre;
      if (std::max({before.x, before.y, after.x, after.y}) < 0.45 * square.side) break;
      square = square_round(all, close_margin);
    }
    std::vector<FoundWall> walls;
    for (const Polygon& border : result.borders) {
      if (signed_area(border) < 0.04 * signed_area(result.borders[0])) continue;
      FoundWall& wall = walls.emplace_back(assessed(result, border));
      wall.assessment.sure = wall.likely;
      if (side == WallSide::inner) wall.curve_px = on_sharp_edge(shown.grey, std::move(wall.curve_px));
      wall.curve_px = within_echoes(wall.curve_px, image.format, region);
    }
    return walls;
  }

 private:
  std::vector<Seen> look(const ModelImage& image, const Prompt& prompt,
                         const std::vector<Glance>& glances) const {
    std::vector<Seen> all(glances.size());
    parallel_for(glances.size(), [&](std::size_t i) {
      const auto& [square, mirrored] = glances[i];
      std::vector<float> view = model_view(image, square, prompt);
      if (mirrored) mirror_view(view);
      NetworkAnswer answer = network_.run(view, prompt.side);
      if (mirrored) mirror_rows(answer.share.values, answer.share.width);
      all[i] = {{square, std::move(answer.share)}, answer.dice, answer.presence};
    });
    return all;
  }

  /// The view for the next round, if the last one found anything.
  static std::optional<Square> closer(std::span<const Polygon> borders, const Clicks& clicks,
                                      const Square& whole) {
    Polygon points = clicks.on_wall;
    if (borders.empty() && points.empty()) return std::nullopt;
    points.push_back(*clicks.inside);
    if (!borders.empty()) std::ranges::copy(border_at(borders, *clicks.inside), std::back_inserter(points));
    Square square = square_round(points, close_margin);
    square.side = std::max(std::min(square.side, 1.35 * whole.side), narrowest_view_px);
    return square;
  }

  FoundWall assessed(const Consensus& result, const Polygon& border) const {
    ShareMap own = result.map;
    for (const Polygon& other : result.borders) {
      if (&other == &border) continue;
      const ShareMap taken = filled(other, own.square, own.cells.width);
      own.limit([&](Vec2 p) { return 1 - taken.at(p); });
    }
    const double confidence = std::min((result.dice + firmness(own, border)) / 2, 0.99);
    FoundWall wall{smoothed_border(border),
                   {confidence, false, edge_error_per_lost_dice * (1 - confidence), name_}};
    wall.likely = confidence >= likely_confidence && result.presence > least_presence &&
                  radius_of(border) >= least_sure_radius_px;
    wall.seen_share = crisp_share(result.map, wall.curve_px);
    return wall;
  }

  Network network_;
  std::string name_;
};

}  // namespace

std::shared_ptr<const Outliner> learned_outliner() {
  return std::make_shared<LearnedOutliner>(std::string(built_in_model()), name_of(OutlinerMethod::learned));
}

std::shared_ptr<const Outliner> learned_outliner(std::string onnx, std::string name) {
  auto outliner = std::make_shared<LearnedOutliner>(std::move(onnx), std::move(name));
  outliner->check();
  return outliner;
}

}  // namespace cavum
