#pragma once

#include "cavum/core/outline.h"
#include "cavum/core/sweep.h"
#include "share_map.h"

namespace cavum {

/// An image as the network is shown it: greys from 0 to 1, and black beyond the echo region.
struct ModelImage {
  /// Throws InputError if it has hardly any pixels.
  ModelImage(const Image& image, const EchoRegion& region);

  GreyImage grey;
  Polygon border_px;   ///< Of the echo region.
  bool blank = false;  ///< Nearly all of it has its darkest grey.
};

/// All that the network is told of the organ.
struct Prompt {
  Clicks clicks;
  Polygon expected_px;
  WallSide side = WallSide::inner;
};

/// The network's input. It must agree with planes_of() in resources/model/training/samples.py.
std::vector<float> model_view(const ModelImage& image, const Square& square, const Prompt& prompt);

/// Reverses each row of `width` values.
void mirror_rows(std::span<float> values, int width);
/// Turns the input for a view into that for its mirror image.
void mirror_view(std::span<float> view);

}  // namespace cavum
