#include <algorithm>

#include "cavum/core/curve.h"
#include "cavum/simulation/scan.h"
#include "scatterer.h"

namespace cavum {
namespace {

// Beams are the columns of these pictures, and samples along them the rows.
constexpr int beams = 160, samples = 320;
constexpr double wall_mm = 5.5, dynamic_range_db = 55;

struct Sector {
  Plane plane;  ///< At the probe's face; v is the middle beam.
  double first_rad, beam_rad, sample_mm;

  Vec2 along(int beam) const {
    return {std::sin(first_rad + beam * beam_rad), std::cos(first_rad + beam * beam_rad)};
  }
  Vec2 polar(Vec2 p) const { return {(std::atan2(p.x, p.y) - first_rad) / beam_rad, norm(p) / sample_mm}; }
};

struct Anatomy {
  GreyImage wall_distance_mm{beams, samples, 99};
  GreyImage facing{beams, samples};  ///< The cosine between the beam and the nearest wall's normal.
  GreyImage inside{beams, samples};
};

void mark_wall(Anatomy& anatomy, const Sector& sector, const Polygon& wall) {
  std::array<Vec2, beams> directions;
  for (int beam = 0; beam < beams; ++beam) directions[beam] = sector.along(beam);
  const Polygon line = resample(wall, 8 + static_cast<std::size_t>(perimeter(wall) / 2));
  for (std::size_t i = 0; i < line.size(); ++i) {
    const Vec2 a = line[i], edge = line[(i + 1) % line.size()] - a, at = sector.polar(a);
    if (a.y < 1) continue;
    const double rows = (wall_mm + 2) / sector.sample_mm, columns = (wall_mm + 2) / norm(a) / sector.beam_rad;
    const auto facing = static_cast<float>(std::abs(cross(normalized(edge), normalized(a))));
    for (int s = std::max(0, static_cast<int>(at.y - rows)); s < std::min(real(samples), at.y + rows); ++s) {
      for (int beam = std::max(0, static_cast<int>(at.x - columns));
           beam < std::min(real(beams), at.x + columns); ++beam) {
        const Vec2 p = directions[beam] * (s * sector.sample_mm) - a;
        const auto d = static_cast<float>(
            distance(p, edge * std::clamp(dot(p, edge) / (squared_norm(edge) + 1e-12), 0.0, 1.0)));
        if (d >= anatomy.wall_distance_mm.at(beam, s)) continue;
        anatomy.wall_distance_mm.at(beam, s) = d;
        anatomy.facing.at(beam, s) = facing;
      }
    }
  }
  for (int beam = 0; beam < beams; ++beam) {
    Polygon turned(wall.size());
    std::ranges::transform(wall, turned.begin(), [&](Vec2 p) {
      return Vec2{dot(p, directions[beam]), cross(p, directions[beam])};
    });
    for (const double depth_mm : crossings_at(turned, 0)) {
      for (int s = std::max(0, static_cast<int>(std::ceil(depth_mm / sector.sample_mm))); s < samples; ++s) {
        anatomy.inside.at(beam, s) = 1 - anatomy.inside.at(beam, s);
      }
    }
  }
}

/// The amplitude that tissue sends back, at a point with this depth and distance outside the lumen.
double tissue_echo(Vec3 p, double depth_mm, double wall_distance_mm, double facing) {
  const auto wave = [](double phase) { return 4 * std::abs(phase - std::floor(phase) - 0.5) - 1; };
  const double patches =
      wave(p.x / 47 + p.y / 29 + 0.2 * wave(p.z / 31)) * wave(p.y / 23 - p.z / 53 + 0.2 * wave(p.x / 37));
  const double plain =
      1 + 0.55 * patches +
      (depth_mm < 19 ? 1.6 * std::pow(std::max(0.0, wave(depth_mm / 6.5 + 0.2 * patches)), 3) : 0);
  if (wall_distance_mm > wall_mm) return plain;
  // The mucosal interface and the serosa are bright where the beam meets them squarely; the muscle is dark.
  const double bright = 1.5 + 3.5 * square(facing);
  return wall_distance_mm < 1.8 ? bright : wall_distance_mm < 3.9 ? 0.45 : 0.75 * bright;
}

GreyImage envelope(const SimulatedSweep& sweep, const Sector& sector, const Anatomy& anatomy) {
  GreyImage in_phase(beams, samples), quadrature(beams, samples);
  // The scanner's gain makes up for tissue on average, so what lies behind fluid is brighter.
  const double in_tissue = std::pow(10, -0.035 * sector.sample_mm / 20),
               in_fluid = std::pow(10, 0.075 * sector.sample_mm / 20);
  for (int beam = 0; beam < beams; ++beam) {
    const Vec3 along = sector.plane.direction(sector.along(beam));
    double gain = 1, behind_gas_mm = -1;
    for (int s = 0; s < samples; ++s) {
      const Vec3 p = sector.plane.origin + along * (s * sector.sample_mm);
      const bool inside = anatomy.inside.at(beam, s) > 0;
      if (behind_gas_mm >= 0 || (inside && distance(p, sweep.gas_centre_mm) < sweep.gas_radius_mm)) {
        behind_gas_mm = std::max(behind_gas_mm, 0.0) + sector.sample_mm;
      }
      gain *= inside ? in_fluid : in_tissue;
      const Vec2 scatter = scatterer(p * 2.2);
      double echo = 0;
      if (behind_gas_mm >= 0) {
        echo = 6 * std::exp(-behind_gas_mm / 1.2) + 0.3 * std::exp(-behind_gas_mm / 14);
      } else if (inside) {
        echo = scatterer(p * 0.9).x > 3 ? 0.9 : 0.07;  // now and then a bubble
      } else {
        echo = tissue_echo(p, s * sector.sample_mm, anatomy.wall_distance_mm.at(beam, s),
                           anatomy.facing.at(beam, s));
      }
      const double amplitude = std::sqrt(square(echo * gain) + square(0.05));  // with the receiver's noise
      in_phase.at(beam, s) = static_cast<float>(amplitude * scatter.x);
      quadrature.at(beam, s) = static_cast<float>(amplitude * scatter.y);
    }
  }
  const Vec2 pulse{0.9, 0.6};
  in_phase = blurred(in_phase, pulse);
  quadrature = blurred(quadrature, pulse);
  for (std::size_t i = 0; i < in_phase.values.size(); ++i) {
    const float power = in_phase.values[i] * in_phase.values[i] + quadrature.values[i] * quadrature.values[i];
    in_phase.values[i] =
        std::clamp(255 * (1 + (10 * std::log10(power + 1e-12F) - 19) / static_cast<float>(dynamic_range_db)),
                   0.0F, 255.0F);
  }
  return blurred(in_phase, {0.5, 0.5});
}

}  // namespace

Image SimulatedSweep::render(std::size_t frame) const {
  const Fan& fan = *sweep.region.fan;
  const double pixel_mm = sweep.calibration->spacing_mm().x;
  Sector sector{image_plane(true_reference_from_image.at(frame)), radians(fan.from_deg),
                radians(fan.to_deg - fan.from_deg) / (beams - 1), fan.far_px * pixel_mm / (samples - 1)};
  sector.plane.origin = true_reference_from_image[frame](fan.origin_px);
  Anatomy anatomy;
  for (const Polygon& wall : slice(*organ, sector.plane)) mark_wall(anatomy, sector, wall);
  const GreyImage echoes = envelope(*this, sector, anatomy);

  Image image{sweep.format, std::vector<std::uint8_t>(sweep.format.bytes())};
  const double spread = std::tan(radians(fan.to_deg));
  for (int y = 0; y < sweep.format.height; ++y) {
    for (int x = 0; x < sweep.format.width; ++x) {
      const Vec2 ray = Vec2{real(x), real(y)} - fan.origin_px;
      if (std::abs(ray.x) > ray.y * spread || norm(ray) > fan.far_px || norm(ray) < fan.near_px) continue;
      image.bytes[static_cast<std::size_t>(y) * sweep.format.width + x] =
          static_cast<std::uint8_t>(echoes.sample(sector.polar(ray * pixel_mm)));
    }
  }
  return image;
}

}  // namespace cavum
