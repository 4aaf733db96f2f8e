#pragma once

#include "cavum/cardiac/sampling.h"

namespace cavum {

/// `isis` is that of van Stralen, "Automated analysis of 3D echocardiography", chapter 4.
enum class FusionMethod { nearest, binning, isis, adaptive };
template <>
struct EnumNames<FusionMethod> {
  static constexpr std::array names{"nearest", "binning", "isis", "adaptive"};
};

struct FusionKernel {
  FusionMethod method = FusionMethod::adaptive;
  double bin_phase = 1.0 / 16;  ///< The width of a temporal bin.
  int neighbours = 24;          ///< The adaptive fit reaches as far as this many beams.
  double aspect = 1;            ///< Above 1, it reaches less far in phase and farther in angle.
  double stiffness = 1e-3;      ///< Holds its curvature back, against speckle.
  Vec2 blur;                    ///< The SD of a blur of each frame first, in samples and in beams.
};

struct BeamWeight {
  std::uint32_t frame, beam;
  float weight;
};

/// A recording's beams, in rings of one |φ| about the axis, from the middle outwards. The beam at −φ is on
/// the ring half a turn on. Each has the angle and the phase of its own moment.
class BeamRings {
 public:
  /// Precondition: a frame lies in a beat that is used.
  BeamRings(const Sweep& sweep, const Rotation& rotation, std::span<const Beat> beats);

  int count() const { return static_cast<int>(rings_.size()); }
  double elevation_rad(double ring) const { return first_rad_ + ring * step_rad_; }

  /// The measured beams whose weighted sum estimates the beam at this place, at every depth.
  std::vector<BeamWeight> weights(int ring, double angle_deg, double phase, const FusionKernel& kernel,
                                  std::optional<std::uint32_t> without_frame = {}) const;

  /// From 0, far from any beam, towards 1.
  double certainty(int ring, double angle_deg, double phase) const;

  struct Place {
    float turn, phase;  ///< Both from 0 to 1.
    std::uint32_t frame, beam;
  };
  std::span<const Place> places(int ring) const { return rings_[ring].places; }

 private:
  struct Ring {
    std::vector<Place> places;  ///< By bucket.
    std::vector<std::uint32_t> bucket_starts;
  };
  struct Near {
    float x, y, squared;
    const Place* place;
  };
  /// Within an ellipse of these half axes, in which they are measured.
  void gather(int ring, Vec2 centre, Vec2 reach, std::optional<std::uint32_t> without_frame,
              std::vector<Near>& found) const;
  /// The nearest `count`, where `scale` turns turns and phases into distance. The farthest comes last.
  void nearest(int ring, Vec2 centre, Vec2 scale, std::size_t count,
               std::optional<std::uint32_t> without_frame, std::vector<Near>& found) const;
  static double fit_quadratic(std::span<const Near> near, double stiffness, std::vector<BeamWeight>& weights);

  std::vector<Ring> rings_;
  double first_rad_, step_rad_;
};

}  // namespace cavum
