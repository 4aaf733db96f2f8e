#include "cavum/simulation/rotary_scan.h"

#include "cavum/core/parallel.h"
#include "scatterer.h"

namespace cavum {

RotaryScan::RotaryScan(const RotaryOptions& options)
    : options_(options),
      setting_{.name = "rotating probe",
               .format = {options.samples, options.beams},
               .simulated = true,
               .rotary = BeamGeometry{options.sector_deg, options.depth_mm / (options.samples - 1),
                                      1 / (options.frames_per_s * options.beams)}} {
  Random random(options.seed);
  peaks_s_ = {-options.beat_s * random.uniform(0.5, 0.8)};
  ectopic_ = {false};
  // Ectopic beats come at a steady share, so that even a short recording has its due.
  for (double due = 0.5; peaks_s_.back() < options.seconds + 2;) {
    const double length_s = options.beat_s + options.beat_sd_s * std::clamp(random.normal(), -2.0, 2.0);
    const bool early = (due += options.ectopic_share) >= 1 && !ectopic_.back();
    due -= early ? 1 : 0;
    peaks_s_.push_back(peaks_s_.back() + length_s * (early ? 0.65 : ectopic_.back() ? 1.35 : 1));
    ectopic_.push_back(early);
  }
}

std::size_t RotaryScan::frame_count() const {
  return static_cast<std::size_t>(std::lround(options_.seconds * options_.frames_per_s));
}

double RotaryScan::angle_deg(double time_s) const { return 360 * options_.turns_per_s * time_s; }

std::size_t RotaryScan::beat_at(double time_s) const {
  return std::ranges::upper_bound(peaks_s_.begin() + 1, peaks_s_.end() - 1, time_s) - peaks_s_.begin() - 1;
}

double RotaryScan::ecg_mv(double time_s) const {
  struct Wave {
    double at_s, sd_s, mv;
  };
  static const std::vector<Wave> sinus{
      {-0.17, 0.025, 0.13}, {-0.03, 0.008, -0.1}, {0, 0.01, 1.1}, {0.03, 0.01, -0.25}, {0.27, 0.05, 0.3}},
      ventricular{{0, 0.026, 1.4}, {0.07, 0.03, -0.4}, {0.28, 0.06, -0.45}};
  double mv = 0.08 * std::sin(2 * pi * 0.27 * time_s) + 0.015 * std::sin(2 * pi * 50 * time_s) +
              0.012 * scatterer({time_s * 1e4, 0, real(options_.seed)}).x;
  for (const std::size_t beat : {beat_at(time_s), beat_at(time_s) + 1}) {
    for (const Wave& wave : ectopic_[beat] ? ventricular : sinus)
      mv += wave.mv * std::exp(-square((time_s - peaks_s_[beat] - wave.at_s) / wave.sd_s) / 2);
  }
  return std::round(mv * 1000) / 1000;
}

Frame RotaryScan::frame(std::size_t number) const {
  const double time_s = real(number) / options_.frames_per_s;
  Frame frame{.time_s = time_s};
  if (options_.measures_angle) frame.rotation_deg = std::fmod(angle_deg(time_s), 360);
  const auto first_sample = [&](std::size_t of) {
    return std::lround(real(of) / options_.frames_per_s * options_.ecg_hz);
  };
  for (long sample = first_sample(number); sample < first_sample(number + 1); ++sample)
    frame.ecg.push_back({real(sample) / options_.ecg_hz, ecg_mv(real(sample) / options_.ecg_hz)});
  return frame;
}

Sweep RotaryScan::sweep() const {
  Sweep sweep = setting_;
  for (std::size_t number = 0; number < frame_count(); ++number) sweep.frames.push_back(frame(number));
  return sweep;
}

GreyImage RotaryScan::paint(std::size_t frame, const BeamPainter& painter) const {
  GreyImage beams(options_.samples, options_.beams);
  parallel_for(options_.beams, [&](std::size_t beam) {
    const double time_s = real(frame) / options_.frames_per_s + real(beam) * setting_.rotary->beam_interval_s;
    const double elevation = radians(options_.sector_deg) * (real(beam) / (options_.beams - 1) - 0.5);
    const Vec2 across = unit_at(radians(angle_deg(time_s))) * std::sin(elevation);
    const std::size_t beat = beat_at(time_s);
    // An early beat cuts the one before it short, rather than hurrying it.
    const double length_s = (peaks_s_[beat + 1] - peaks_s_[beat]) / (ectopic_[beat + 1] ? 0.65 : 1);
    painter({across.x, across.y, std::cos(elevation)}, (time_s - peaks_s_[beat]) / length_s, ectopic_[beat],
            {&beams.at(0, static_cast<int>(beam)), static_cast<std::size_t>(beams.width)});
  });
  return beams;
}

Image RotaryScan::render(std::size_t frame, const Heart& heart) const {
  const double sample_mm = setting_.rotary->sample_spacing_mm;
  GreyImage in_phase =
      paint(frame, [&](Vec3 direction, double phase, bool ectopic, std::span<float> samples) {
        const Heart::Moment moment = heart.at(phase, ectopic);
        for (std::size_t s = 0; s < samples.size(); ++s)
          samples[s] = static_cast<float>(heart.echo(direction * (real(s) * sample_mm), moment).amplitude);
      });
  // No two frames cut the same tissue at the same moment, so each gets speckle of its own.
  GreyImage quadrature = in_phase;
  const Vec2 spread{0.45 / sample_mm, 0.6 * (options_.beams - 1) / options_.sector_deg};
  const double gain = blur_gain(spread) / std::numbers::sqrt2;
  for (std::size_t i = 0; i < in_phase.values.size(); ++i) {
    const Vec2 scatter = scatterer({real(i), real(frame), real(options_.seed)}) * gain;
    in_phase.values[i] *= static_cast<float>(scatter.x);
    quadrature.values[i] *= static_cast<float>(scatter.y);
  }
  in_phase = blurred(in_phase, spread);
  quadrature = blurred(quadrature, spread);
  for (std::size_t i = 0; i < in_phase.values.size(); ++i)
    in_phase.values[i] =
        echo_grey(in_phase.values[i] * in_phase.values[i] + quadrature.values[i] * quadrature.values[i]);
  Image image{setting_.format, std::vector<std::uint8_t>(setting_.format.bytes())};
  store_samples(in_phase.values, PixelType::uint8, image.bytes.data());
  return image;
}

Recording RotaryScan::recording(const Heart& heart) const {
  return {sweep(),
          [scan = *this, heart, frame = std::size_t{0}]() mutable { return scan.render(frame++, heart); }};
}

}  // namespace cavum
