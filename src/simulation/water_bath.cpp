#include "cavum/simulation/water_bath.h"

#include <algorithm>

#include "cavum/core/parallel.h"
#include "cavum/core/random.h"

// The picture's x, y and z start out along the tracker's, so depth runs along +y.
namespace cavum {
namespace {

constexpr ImageFormat bath_format{400, 480};
constexpr Vec2 bath_pixel_mm{0.2, 0.19};
constexpr double bath_frame_s = 1.0 / 15;

/// The pose of the picture, in mm, that shows `target` at `pixel`.
Transform aimed(const Transform& attitude, Vec2 pixel, Vec3 target) {
  return translation(target) * attitude *
         translation({-pixel.x * bath_pixel_mm.x, -pixel.y * bath_pixel_mm.y, 0});
}

Transform bobbing_at(double time_s) {
  return aimed({}, {200, 240 + 70 * std::sin(5.1 * time_s) + 30 * std::sin(3.3 * time_s)},
               {0.6 * std::sin(1.3 * time_s), 0, 0});
}

double bath_distance_mm(BathPhantom phantom, Vec3 point, std::span<const NWire> wires) {
  if (phantom == BathPhantom::point) return norm(point);
  if (phantom != BathPhantom::wires) return std::abs(point.y);
  double nearest = HUGE_VAL;
  for (const NWire& layer : wires) {
    if (std::abs(point.y - layer[0].front.y) > 3) continue;
    for (const auto& [front, back] : layer)
      nearest = std::min(nearest, norm(cross(point - front, normalized(back - front))));
  }
  return nearest;
}

Image render_bath(BathPhantom phantom, const Transform& tracker_from_image, std::uint64_t seed) {
  const std::vector<NWire> wires = simulated_wires();
  Image image{bath_format, std::vector<std::uint8_t>(bath_format.bytes())};
  parallel_for(bath_format.height, [&](std::size_t y) {
    Random random(seed * 1000 + y);
    for (int x = 0; x < bath_format.width; ++x) {
      const double apart = bath_distance_mm(phantom, tracker_from_image(Vec2{real(x), real(y)}), wires);
      const double echo = apart < 2.5 ? 210 * std::exp(-square(apart / 0.7)) : 0, face = y < 4 ? 150 : 0;
      image.bytes[y * bath_format.width + x] = static_cast<std::uint8_t>(
          std::min(255.0, (echo + face) * random.uniform(0.7, 1.2) + random.uniform(0, 14)));
    }
  });
  return image;
}

}  // namespace

double worst_corner_mm(const WaterBath& bath, const Transform& probe_from_image) {
  double worst = 0;
  for (const Vec2& corner : bath.recording.sweep.echo_border_px())
    worst = std::max(worst, distance(probe_from_image(corner), bath.true_probe_from_image(corner)));
  return worst;
}

std::vector<NWire> simulated_wires() {
  const auto layer = [](double y, double left, double from, double to) {
    return NWire{
        {{{left, y, -25}, {left, y, 25}}, {{from, y, -25}, {to, y, 25}}, {{20, y, -25}, {20, y, 25}}}};
  };
  return {layer(-12, -20, -15, 15), layer(0, -20, 15, -15), layer(12, -14, -9, 15)};
}

WaterBath simulate_water_bath(BathPhantom phantom, const BathOptions& options) {
  Random random(options.seed);
  const Transform probe_from_picture = random.pose(35),
                  scale =
                      scaling({bath_pixel_mm.x, bath_pixel_mm.y, (bath_pixel_mm.x + bath_pixel_mm.y) / 2});
  WaterBath bath{{{.name = "water bath", .format = bath_format, .reference = "Tracker", .simulated = true}},
                 probe_from_picture * scale};
  const Vec3 most_deg = phantom == BathPhantom::point  ? Vec3{50, 180, 50}
                        : phantom == BathPhantom::wall ? Vec3{30, 180, 30}
                                                       : Vec3{8, 8, 12};
  const auto turn = [&](std::size_t axis) {
    Vec3 axis_angle;
    axis_angle[axis] = radians(most_deg[axis] * options.turning[axis] * random.uniform(-1, 1));
    return rotation(axis_angle);
  };

  std::vector<Transform> tracker_from_images;
  for (std::size_t frame = 0; frame < options.frames; ++frame) {
    const double time_s = real(frame) * bath_frame_s;
    const Transform spin = turn(1), tilt = turn(0), attitude = spin * tilt * turn(2);
    const Vec2 pixel{random.uniform(25, 375), random.uniform(30, 450)};
    const Vec3 place{random.uniform(-50, 50), 0, random.uniform(-50, 50)};
    const Transform pose = phantom == BathPhantom::point  ? aimed(attitude, pixel, {})
                           : phantom == BathPhantom::wall ? aimed(attitude, {200, 60 + 0.75 * pixel.y}, place)
                           : phantom == BathPhantom::wires
                               ? aimed(attitude, lerp(Vec2{200, 240}, pixel, 0.35), {0, 0, 0.3 * place.z})
                               : bobbing_at(time_s);
    const Transform tracked =
        phantom == BathPhantom::floor ? bobbing_at(time_s - options.tracker_lag_s) : pose;
    const Transform reported = translation(random.normal3(options.tracker_error_mm / std::sqrt(3.0))) *
                               tracked * inverse(probe_from_picture);
    tracker_from_images.push_back(pose * scale);
    bath.recording.sweep.frames.push_back({time_s, true, reported, {{"Probe", "Tracker", reported}}});
    if (phantom == BathPhantom::point) bath.bead.push_back({frame, reported, pixel});
  }
  bath.recording.next_image = [phantom, tracker_from_images, frame = std::size_t{0}]() mutable {
    ++frame;
    return render_bath(phantom, tracker_from_images.at(frame - 1), frame);
  };
  return bath;
}

}  // namespace cavum
