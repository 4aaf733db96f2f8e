#pragma once

#include "cavum/cardiac/fusion.h"
#include "cavum/cardiac/ventricle.h"
#include "cavum/core/parallel.h"
#include "cavum/formats/ecg_files.h"
#include "cavum/simulation/rotary_scan.h"

namespace cavum {

inline std::vector<RPeak> true_peaks(const RotaryScan& scan) {
  std::vector<RPeak> peaks(scan.r_peaks_s().size());
  std::ranges::transform(scan.r_peaks_s(), peaks.begin(), [](double time_s) { return RPeak{time_s}; });
  return peaks;
}

/// Van Stralen's phantom: a point's value is its distance from the wall of a pulsating ellipsoid, along the
/// ray from its centre.
inline double ellipsoid_distance_mm(Vec3 point, double phase) {
  const double swell = 1 + 0.2 * std::sin(2 * pi * phase);
  const Vec3 ray = point - Vec3{4, -3, 65}, scaled{ray.x / 30, ray.y / 20, ray.z / 42};
  return norm(ray) * (1 - swell / std::max(norm(scaled), 1e-9));
}

using BeatingField = std::function<double(Vec3, double)>;

inline std::vector<GreyImage> frames_of(const RotaryScan& scan, const BeatingField& field) {
  std::vector<GreyImage> pictures(scan.frame_count());
  parallel_for(pictures.size(), [&](std::size_t frame) {
    pictures[frame] = scan.paint(frame, [&](Vec3 direction, double phase, bool, std::span<float> samples) {
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = static_cast<float>(
            field(direction * (real(i) * scan.setting().rotary->sample_spacing_mm), phase));
    });
  });
  return pictures;
}

/// Over all phases, and the cone without its rim.
inline double mean_absolute_error(const VoxelVolume& volume, double depth_mm,
                                  const std::function<std::function<double(Vec3)>(double)>& truth_at) {
  std::vector<double> errors(volume.format.frames);
  parallel_for(errors.size(), [&](std::size_t frame) {
    const std::vector<float> values = values_of(volume, static_cast<int>(frame));
    const auto truth = truth_at(real(frame) / real(errors.size()));
    const auto [nx, ny, nz] = volume.grid().size;
    double count = 0;
    for (int i = 0; i < nx * ny * nz; ++i) {
      const Vec3 p = volume.grid().position(i % nx, i / nx % ny, i / nx / ny);
      if (std::hypot(p.x, p.y) > 0.95 * p.z || !Interval{5, 0.97 * depth_mm}.contains(norm(p))) continue;
      errors[frame] += std::abs(values[i] - truth(p));
      count += 1;
    }
    errors[frame] /= count;
  });
  return mean(errors);
}

inline double ellipsoid_error_mm(const RotaryOptions& options, FusionMethod method, double spacing_mm) {
  const RotaryScan scan(options);
  Sweep sweep = scan.sweep();
  sweep.format.type = PixelType::float32;
  const Fusion fusion =
      fuse(sweep, frames_of(scan, ellipsoid_distance_mm), true_peaks(scan), {method, 16, spacing_mm});
  return mean_absolute_error(fusion.volume, options.depth_mm, [](double phase) {
    return [phase](Vec3 p) { return ellipsoid_distance_mm(p, phase); };
  });
}

/// In grey levels, from the mean that speckle has on each tissue.
inline double speckled_error(const VoxelVolume& volume, const Heart& heart, double depth_mm) {
  return mean_absolute_error(volume, depth_mm, [&](double phase) {
    return [&heart, moment = heart.at(phase)](Vec3 p) {
      return echo_grey(
          static_cast<float>(square(heart.echo(p, moment).amplitude) * std::exp(-std::numbers::egamma)));
    };
  });
}

inline VentricleSetup true_clicks(const Heart& heart, int frame = 0, int frames = 1) {
  return {heart.apex(real(frame) / frames), heart.base(real(frame) / frames), frame};
}

/// The true wall on both sides of three apical views, as a careful reader would trace it.
inline std::vector<WallMark> true_tracing(const Heart& heart, const VentricleSetup& setup, int frame,
                                          int frames) {
  std::vector<WallMark> marks;
  const auto planes = apical_planes(setup.apex_mm, setup.base_mm);
  for (const Plane& plane : std::span(planes).first(3)) {
    const Polygon cut = slice(heart.cavity(real(frame) / frames), plane).at(0);
    const auto [low, high] = extent(cut);
    for (const double share : {0.04, 0.12, 0.25, 0.4, 0.55, 0.7, 0.85, 0.97}) {
      const double height = std::lerp(low.y, high.y, share);
      for (const double across : crossings_at(cut, height)) marks.push_back({frame, plane({across, height})});
    }
  }
  return marks;
}

struct PeakScore {
  double sensitivity_percent, predictivity_percent;
  std::size_t labelled;
};

/// Against a WFDB record's beat labels, within 150 ms. As the standard EC57 asks, ventricular flutter is left
/// out.
inline PeakScore score_peaks(std::vector<double> found_s, const Path& annotations, double rate_hz) {
  const std::string bytes = read_bytes(annotations);
  const auto word = [&](std::size_t at) {
    return static_cast<unsigned char>(bytes.at(at)) + 256 * static_cast<unsigned char>(bytes.at(at + 1));
  };
  std::vector<double> beats_s;
  double sample = 0, flutter_s = 0;
  for (std::size_t at = 0; word(at) != 0; at += 2) {
    const int code = word(at) / 1024, step = word(at) % 1024;
    if (code == 59) sample += 65536.0 * word(at + 2) + word(at + 4);
    at += code == 59 ? 4 : code == 63 ? step + step % 2 : 0;
    if (code >= 59) continue;
    sample += step;
    if (code <= 13 || code == 34 || code == 38) beats_s.push_back(sample / rate_hz);
    if (code == 32) flutter_s = sample / rate_hz;
    if (code == 33)
      std::erase_if(found_s,
                    [&](double time_s) { return Interval{flutter_s, sample / rate_hz}.contains(time_s); });
  }
  const double hits = real(std::ranges::count_if(beats_s, [&](double beat_s) {
    const auto next = std::ranges::lower_bound(found_s, beat_s - 0.15);
    return next != found_s.end() && *next <= beat_s + 0.15;
  }));
  return {100 * hits / real(beats_s.size()), 100 * hits / real(found_s.size()), beats_s.size()};
}

}  // namespace cavum
