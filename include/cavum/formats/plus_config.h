#pragma once

#include "cavum/core/sweep.h"
#include "cavum/formats/files.h"

namespace cavum {

/// What Cavum uses of a PLUS device set configuration.
struct PlusConfig {
  struct Fixed {
    NamedTransform transform;
    std::optional<double> error_mm;
  };
  std::string name;
  std::vector<Fixed> transforms;
  std::string image_frame = "Image";
  std::string reference_frame;  ///< Empty: Reference if it is tracked, or else the tracker.
  EchoRegion region;
};

PlusConfig read_plus_config(const Path& path);

/// The calibration and echo region of `sweep`. Precondition: it has a calibration.
void write_plus_config(const Path& path, const Sweep& sweep);

/// Works out the sweep's calibration and poses from its recorded transforms and those of `config`, which may
/// be empty. Warns of whatever keeps a frame from being placed in space.
void place_frames(Sweep& sweep, const PlusConfig& config, Warnings& warnings);

}  // namespace cavum
