#pragma once

#include "cavum/calibration/n_wire.h"

// Calibration phantoms under a simulated linear probe.
namespace cavum {

enum class BathPhantom {
  point,  ///< A bead, seen from all round.
  wall,   ///< The bath's floor, with every motion.
  wires,  ///< simulated_wires()
  floor,  ///< The floor again, with the probe bobbing over it.
};

struct BathOptions {
  std::uint64_t seed = 1;
  std::size_t frames = 120;
  double tracker_error_mm = 0.4;  ///< The RMS error of a reported position.
  double tracker_lag_s = 0;       ///< Only the bobbing probe moves during it.
  Vec3 turning{1, 1, 1};          ///< Shares of the usual tilt, spin and rock. 0 leaves that motion out.
};

struct WaterBath {
  Recording recording;  ///< Without a calibration. The phantom is fixed to the tracker.
  Transform true_probe_from_image;
  std::vector<PointView> bead;  ///< Where each frame truly shows the point.
};

WaterBath simulate_water_bath(BathPhantom phantom, const BathOptions& options = {});

/// The largest error that a calibration makes at a corner of the bath's picture.
double worst_corner_mm(const WaterBath& bath, const Transform& probe_from_image);

/// Three layers, 12 mm apart, in the tracker's frame.
std::vector<NWire> simulated_wires();

}  // namespace cavum
