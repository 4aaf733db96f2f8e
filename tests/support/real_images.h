#pragma once

#include <algorithm>

#include "cavum/core/error.h"
#include "cavum/core/statistics.h"
#include "cavum/core/text.h"
#include "cavum/formats/picture.h"
#include "cavum/outlining/outliner.h"
#include "support/files.h"

// Real B-mode images with experts' masks, and a careful user who clicks on them.
namespace cavum {

class ExpertMask {
 public:
  /// Of several parts, it keeps the one that holds the deepest point.
  explicit ExpertMask(const GreyImage& mask) : inside_(mask.width, mask.height) {
    const GreyImage depth = depth_in(mask);
    const auto at = static_cast<int>(std::ranges::max_element(depth.values) - depth.values.begin());
    const int column = at % mask.width, row = at / mask.width;
    deepest_ = {real(column), real(row)};
    for (std::vector<Vec2> waiting{deepest_}; !waiting.empty();) {
      const Vec2 p = waiting.back();
      waiting.pop_back();
      if (std::exchange(inside_.at(static_cast<int>(p.x), static_cast<int>(p.y)), 1) > 0) continue;
      ++area_;
      for (const Vec2 step : {Vec2{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
        if (!mask.covers(p + step)) continue;
        mask.sample(p + step) > 0 ? waiting.push_back(p + step) : rim_.push_back(p + step / 2);
      }
    }
  }

  Vec2 deepest() const { return deepest_; }
  double area() const { return area_; }

  double dice(const Polygon& curve) const {
    const std::vector<Vec2> pixels = interior_points(curve, 1);
    const auto shared =
        std::ranges::count_if(pixels, [&](Vec2 p) { return inside_.covers(p) && inside_.sample(p) > 0; });
    return 2 * real(shared) / (real(pixels.size()) + area_);
  }

  /// The point of the true wall that is farthest from `curve`.
  Vec2 worst_point(const Polygon& curve) const {
    return std::ranges::max(rim_, {}, [&](Vec2 p) { return nearest_on_boundary(curve, p).distance; });
  }

 private:
  /// The distance from the outside, by steps of 1 and of the root of 2.
  static GreyImage depth_in(GreyImage depth) {
    for (float& value : depth.values) value = value > 0 ? HUGE_VALF : 0;
    for (int pass = 0; pass < 2; ++pass) {
      for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x) {
          if (depth.at(x, y) == 0) continue;
          const auto at = [&](int u, int v) {
            return u < 0 || v < 0 || u >= depth.width ? 0 : depth.at(u, v);
          };
          depth.at(x, y) = std::min({depth.at(x, y), at(x - 1, y) + 1, at(x, y - 1) + 1,
                                     at(x - 1, y - 1) + 1.414F, at(x + 1, y - 1) + 1.414F});
        }
      }
      std::ranges::reverse(depth.values);
    }
    return depth;
  }

  GreyImage inside_;
  Vec2 deepest_;
  double area_ = 0;
  std::vector<Vec2> rim_;
};

struct RealImage {
  RealImage(const Path& set, const std::string& name)
      : image(read_picture(set / "images" / (name + ".jpg")).next_image()),
        mask(to_grey(read_picture(set / "masks" / (name + ".png")).next_image())) {}

  Image image;
  ExpertMask mask;
};

/// The names in one column of a table's rows that hold `wanted` in theirs.
inline std::vector<std::string> column_of(const Path& table, std::size_t column,
                                          const std::vector<std::string>& wanted = {}) {
  std::vector<std::string> names;
  const std::string text = decode_text(read_bytes(table));
  const std::vector<std::string_view> lines = split(trimmed(text), '\n');
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const std::vector<std::string_view> cells = split(line, ',');
    if (std::ranges::all_of(wanted,
                            [&](const std::string& cell) { return std::ranges::count(cells, cell) > 0; }))
      names.emplace_back(cells.at(column));
  }
  return names;
}

/// The images of a set in data/bmode that training kept for this part.
inline std::vector<std::string> kept_from_training(const std::string& set, const std::string& part) {
  return column_of(CAVUM_SOURCE_DIR "/resources/model/split.csv", 1, {set, part});
}

struct ClickScore {
  double dice = 0, corrected_dice = 0;
  double radius_error = 0;  ///< As a share of the true radius.
  Assessment assessment;
};

/// One click at the mask's deepest point, and then each correction at the worst point of the true wall.
/// A refusal scores 0.
inline ClickScore score_clicks(const Outliner& outliner, const RealImage& real_image, int corrections) {
  const auto& [image, mask] = real_image;
  ClickScore score;
  try {
    Clicks clicks{mask.deepest()};
    FoundWall wall = outliner.find(image, {}, clicks, WallSide::inner);
    score.dice = score.corrected_dice = mask.dice(wall.curve_px);
    score.radius_error = std::sqrt(std::abs(signed_area(wall.curve_px)) / mask.area()) - 1;
    score.assessment = wall.assessment;
    for (int click = 0; click < corrections; ++click) {
      clicks.on_wall.push_back(mask.worst_point(wall.curve_px));
      wall = outliner.find(image, {}, clicks, WallSide::inner);
      score.corrected_dice = mask.dice(wall.curve_px);
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the score so far stands
  }
  return score;
}

inline double mean_of(std::span<const ClickScore> scores,
                      const std::function<double(const ClickScore&)>& value) {
  std::vector<double> values(scores.size());
  std::ranges::transform(scores, values.begin(), value);
  return mean(values);
}

}  // namespace cavum
