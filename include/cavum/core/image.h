#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cavum/core/names.h"
#include "cavum/core/vec.h"

namespace cavum {

enum class PixelType { uint8, int8, uint16, int16, uint32, int32, float32, float64 };
template <>
struct EnumNames<PixelType> {
  static constexpr std::array names{"uint8",  "int8",  "uint16",  "int16",
                                    "uint32", "int32", "float32", "float64"};
};

std::size_t bytes_per_sample(PixelType type);

struct ImageFormat {
  int width = 0, height = 0, channels = 1;
  PixelType type = PixelType::uint8;

  bool operator==(const ImageFormat&) const = default;
  std::size_t pixels() const { return static_cast<std::size_t>(width) * static_cast<std::size_t>(height); }
  std::size_t bytes() const { return pixels() * static_cast<std::size_t>(channels) * bytes_per_sample(type); }
};

/// A picture as it was recorded: rows from the top, channels interleaved, in this machine's byte order.
/// Position (0, 0) is the centre of the first pixel.
struct Image {
  ImageFormat format;
  std::vector<std::uint8_t> bytes;
  bool operator==(const Image&) const = default;
};

/// One number a pixel, for computing.
struct GreyImage {
  int width = 0, height = 0;
  std::vector<float> values;

  GreyImage() = default;
  GreyImage(int columns, int rows, float value = 0)
      : width(columns), height(rows), values(static_cast<std::size_t>(columns) * rows, value) {}

  float& at(int x, int y) { return values[static_cast<std::size_t>(y) * width + x]; }
  float at(int x, int y) const { return values[static_cast<std::size_t>(y) * width + x]; }
  bool covers(Vec2 p) const { return p.x >= 0 && p.y >= 0 && p.x <= width - 1 && p.y <= height - 1; }

  /// Linear interpolation; the border repeats outwards.
  double sample(Vec2 p) const {
    const double x = std::clamp(p.x, 0.0, width - 1.0), y = std::clamp(p.y, 0.0, height - 1.0);
    const int x0 = static_cast<int>(x), y0 = static_cast<int>(y);
    const int x1 = std::min(x0 + 1, width - 1), y1 = std::min(y0 + 1, height - 1);
    const double top = at(x0, y0) + (at(x1, y0) - at(x0, y0)) * (x - x0);
    const double bottom = at(x0, y1) + (at(x1, y1) - at(x0, y1)) * (x - x0);
    return top + (bottom - top) * (y - y0);
  }
};

/// Colour is averaged, alpha is dropped, and a non-finite sample becomes 0.
GreyImage to_grey(const Image& image);

/// A Gaussian blur with a standard deviation, in pixels, for each axis.
GreyImage blurred(const GreyImage& image, Vec2 sd_px);

}  // namespace cavum
