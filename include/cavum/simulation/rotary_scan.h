#pragma once

#include "cavum/core/sweep.h"
#include "cavum/simulation/heart.h"

namespace cavum {

struct RotaryOptions {
  double seconds = 10, frames_per_s = 106.1, turns_per_s = 5.82;
  int beams = 90, samples = 450;
  double sector_deg = 90, depth_mm = 130;
  double beat_s = 0.86, beat_sd_s = 0.03;
  double ectopic_share = 0;  ///< Of the beats. Each comes early, and is followed by a pause.
  bool measures_angle = true;
  double ecg_hz = 500;
  std::uint64_t seed = 1;
};

/// The timing of a continuously rotating probe over a heart, with its ECG.
class RotaryScan {
 public:
  explicit RotaryScan(const RotaryOptions& options = {});

  /// Without frames.
  const Sweep& setting() const { return setting_; }
  std::size_t frame_count() const;
  /// With the ECG of its span of time.
  Frame frame(std::size_t number) const;
  Sweep sweep() const;
  const std::vector<double>& r_peaks_s() const { return peaks_s_; }

  /// Fills `samples` for a beam in this direction at this phase, which may be of an ectopic beat.
  using BeamPainter =
      std::function<void(Vec3 direction, double phase, bool ectopic, std::span<float> samples)>;
  /// Each beam is drawn at its own moment, so the plane is curved.
  GreyImage paint(std::size_t frame, const BeamPainter& painter) const;

  /// A speckled, log-compressed frame of `heart`.
  Image render(std::size_t frame, const Heart& heart) const;
  Recording recording(const Heart& heart) const;

 private:
  double angle_deg(double time_s) const;
  double ecg_mv(double time_s) const;
  std::size_t beat_at(double time_s) const;

  RotaryOptions options_;
  Sweep setting_;
  std::vector<double> peaks_s_;
  std::vector<bool> ectopic_;
};

}  // namespace cavum
