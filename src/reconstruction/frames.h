#pragma once

#include "cavum/core/finding.h"
#include "cavum/reconstruction/reconstruct.h"

namespace cavum {

/// The pixels of a sweep's pictures that are data.
struct Footprint {
  struct Run {
    int y, first, end;
  };
  std::vector<Run> runs;
  Polygon hull_px;
};

/// Within `region`, and where `echoes` is 1 unless that is empty.
Footprint footprint_of(const ImageFormat& format, const EchoRegion& region,
                       std::span<const std::uint8_t> echoes = {});

struct PlacedPicture {
  Image image;
  Transform space_from_image;
  const Footprint* footprint;
};

/// The usable frames of some sweeps, which can be gone through any number of times.
class FrameStream {
 public:
  /// Throws InputError if there is no usable frame. The sweeps must outlive it.
  FrameStream(std::span<const SweepSource> sweeps, RegionChoice region, Findings& findings);

  /// Reads the pictures of the sweeps whose echo region has to be found.
  void find_echoes(Findings& findings, const Progress& progress);

  /// Splits pixels that are larger than this, which would leave holes between them.
  void limit_pixel_size(double most_mm);

  /// Hands over a few frames at a time, while the next are being read.
  void for_each_batch(const std::function<void(std::span<const PlacedPicture>)>& take,
                      const Progress& progress);

  /// The corners of each frame's footprint.
  std::vector<Vec3> corners_mm() const;
  /// The median distance between successive frames, where they are farthest apart.
  double usual_step_mm() const;
  double pixel_mm() const;
  PixelType type() const;
  std::size_t frames() const;
  double read_seconds() const { return read_seconds_; }

 private:
  struct Pass {
    const SweepSource* source;
    std::vector<std::pair<std::size_t, Transform>> frames;
    Footprint footprint;
    int split = 1;
    Footprint split_footprint;
  };
  void read(const Pass& pass, const std::function<void(std::span<const PlacedPicture>)>& take,
            const Progress& progress);

  std::vector<Pass> passes_;
  RegionChoice region_;
  double read_seconds_ = 0;
};

}  // namespace cavum
