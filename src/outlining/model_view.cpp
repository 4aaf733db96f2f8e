#include "model_view.h"

#include <fmt/core.h>

#include <algorithm>

#include "cavum/core/error.h"
#include "cavum/core/statistics.h"
#include "network.h"

namespace cavum {
namespace {

enum Channel {
  plain_grey,
  standard_grey,
  inside_or_outside,
  across,
  down,
  on_the_wall,
  expected,
  outer_wall
};
constexpr int least_image_px = 8;
constexpr std::size_t view_cells = std::size_t{view_px} * view_px;

/// The pixels that one cell of a view covers along an axis, with their weights.
struct Footprint {
  int first = 0;
  std::vector<float> weights;
};

/// A box as wide as a cell, or as a pixel if that is wider, which then interpolates linearly.
std::vector<Footprint> footprints(double centre, double side, int pixels) {
  const double pitch = side / view_px, width = std::max(pitch, 1.0);
  std::vector<Footprint> all(view_px);
  for (int cell = 0; cell < view_px; ++cell) {
    const double from = centre + (cell - (view_px - 1) / 2.0) * pitch - width / 2, to = from + width;
    all[cell].first = static_cast<int>(std::clamp(std::floor(from + 0.5), 0.0, real(pixels)));
    for (int p = all[cell].first; p < pixels && p - 0.5 < to; ++p)
      all[cell].weights.push_back(
          static_cast<float>((std::min(to, p + 0.5) - std::max(from, p - 0.5)) / width));
  }
  return all;
}

void resample_into(std::span<float> view, const GreyImage& grey, const Square& square) {
  const auto columns = footprints(square.centre.x, square.side, grey.width),
             rows = footprints(square.centre.y, square.side, grey.height);
  std::vector<float> line(grey.width);
  for (int y = 0; y < view_px; ++y) {
    std::ranges::fill(line, 0.0F);
    for (int k = 0; k < std::ssize(rows[y].weights); ++k) {
      for (int x = 0; x < grey.width; ++x) line[x] += rows[y].weights[k] * grey.at(x, rows[y].first + k);
    }
    for (int x = 0; x < view_px; ++x) {
      float sum = 0;
      for (std::size_t k = 0; k < columns[x].weights.size(); ++k)
        sum += columns[x].weights[k] * line[columns[x].first + k];
      view[y * view_px + x] = sum;
    }
  }
}

/// Adds a peak of this height at each point, which falls to 1/e within a twentieth of the view.
void add_peaks(std::span<float> view, std::span<const Vec2> points_px, const Square& square, float height) {
  if (points_px.empty()) return;
  std::vector<float> nearest(view_cells, HUGE_VALF);
  for (const Vec2& point : points_px) {
    const Vec2 at = square.to_cell(point, view_px);
    for (int y = 0; y < view_px; ++y) {
      for (int x = 0; x < view_px; ++x) {
        float& least = nearest[y * view_px + x];
        least = std::min(least, static_cast<float>(squared_norm(Vec2{real(x), real(y)} - at)));
      }
    }
  }
  for (std::size_t i = 0; i < view_cells; ++i)
    view[i] += height * std::exp(std::sqrt(nearest[i]) * (-20.0F / view_px));
}

}  // namespace

ModelImage::ModelImage(const Image& image, const EchoRegion& region)
    : grey(to_grey(image)), border_px(Sweep{.format = image.format, .region = region}.echo_border_px()) {
  if (std::min(grey.width, grey.height) < least_image_px)
    throw InputError(
        fmt::format("An image of {} by {} pixels is too small to outline.", grey.width, grey.height));
  std::ranges::replace_if(grey.values, [](float value) { return !std::isfinite(value); }, 0.0F);
  std::vector<double> some;
  const int stride = std::max(1, std::max(grey.width, grey.height) / 100);
  for (int y = 0; y < grey.height; y += stride) {
    for (int x = 0; x < grey.width; x += stride) some.push_back(grey.at(x, y));
  }
  // Bytes have their black at 0. Other types may hold any range.
  const double black = image.format.type == PixelType::uint8 ? 0 : std::ranges::min(some);
  const auto white = some.begin() + static_cast<std::ptrdiff_t>(0.995 * real(some.size() - 1));
  std::ranges::nth_element(some, white);
  blank = *white <= std::ranges::min(some);
  const auto offset = static_cast<float>(black),
             gain = static_cast<float>(1 / std::max(*white - black, 1e-20));
  for (float& value : grey.values) value = std::clamp((value - offset) * gain, 0.0F, 1.0F);
  if (region == EchoRegion{}) return;
  for (int y = 0; y < grey.height; ++y) {
    const std::vector<double> ends = crossings_at(border_px, std::clamp(real(y), 0.01, grey.height - 1.01));
    const std::span<float> line =
        std::span(grey.values).subspan(static_cast<std::size_t>(y) * grey.width, grey.width);
    const auto first_beyond = [&](double x) {
      return line.begin() + static_cast<std::ptrdiff_t>(std::clamp(std::floor(x) + 1, 0.0, real(grey.width)));
    };
    auto outside = line.begin();
    for (std::size_t i = 0; i + 1 < ends.size(); i += 2) {
      std::fill(outside, std::max(outside, first_beyond(ends[i] - 0.5)), 0.0F);
      outside = first_beyond(ends[i + 1] + 0.5);
    }
    std::fill(outside, line.end(), 0.0F);
  }
}

std::vector<float> model_view(const ModelImage& image, const Square& square, const Prompt& prompt) {
  std::vector<float> view(view_channels * view_cells);
  const auto channel = [&](Channel which) { return std::span(view).subspan(which * view_cells, view_cells); };
  const std::span<float> grey = channel(plain_grey);
  resample_into(grey, image.grey, square);
  double sum = 0, squares = 0;
  for (const double value : grey) {
    sum += value / view_cells;
    squares += value * value / view_cells;
  }
  const double spread = std::sqrt(std::max(0.0, squares - sum * sum)) + 0.02;
  std::ranges::transform(grey, channel(standard_grey).begin(),
                         [&](float value) { return static_cast<float>((value - sum) / spread); });
  for (float& value : grey) value = 3 * value - 1;

  if (const auto& inside = prompt.clicks.inside) {
    add_peaks(channel(inside_or_outside), std::array{*inside}, square, 4);
    const Vec2 at = square.to_cell(*inside, view_px);
    for (int y = 0; y < view_px; ++y) {
      for (int x = 0; x < view_px; ++x) {
        channel(across)[y * view_px + x] = static_cast<float>((x - at.x) * 3 / view_px);
        channel(down)[y * view_px + x] = static_cast<float>((y - at.y) * 3 / view_px);
      }
    }
  }
  add_peaks(channel(inside_or_outside), prompt.clicks.outside, square, -4);
  add_peaks(channel(on_the_wall), prompt.clicks.on_wall, square, 4);
  if (!prompt.expected_px.empty())
    std::ranges::copy(filled(prompt.expected_px, square, view_px).cells.values, channel(expected).begin());
  std::ranges::fill(channel(outer_wall), prompt.side == WallSide::outer ? 1.0F : 0.0F);
  return view;
}

void mirror_rows(std::span<float> values, int width) {
  for (std::size_t row = 0; row < values.size(); row += width)
    std::ranges::reverse(values.subspan(row, width));
}

void mirror_view(std::span<float> view) {
  mirror_rows(view, view_px);
  for (float& offset : view.subspan(across * view_cells, view_cells)) offset = -offset;
}

}  // namespace cavum
