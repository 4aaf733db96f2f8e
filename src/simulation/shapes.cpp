#include "cavum/simulation/shapes.h"

#include <algorithm>

#include "cavum/core/random.h"

namespace cavum {
namespace {

struct Ball {
  Vec3 centre;
  double radius;
};
using Chain = std::vector<Ball>;

/// A Catmull-Rom spline through the balls.
Chain smoothed(const Chain& balls) {
  constexpr int steps = 5;
  const auto at = [&](std::ptrdiff_t i) {
    return balls[std::clamp<std::ptrdiff_t>(i, 0, std::ssize(balls) - 1)];
  };
  Chain chain;
  for (std::ptrdiff_t i = 0; i + 1 < std::ssize(balls); ++i) {
    for (int step = 0; step < steps; ++step) {
      const double t = real(step) / steps;
      const std::array weights{-t * square(1 - t) / 2, 1 + t * t * (1.5 * t - 2.5),
                               t * (0.5 + t * (2 - 1.5 * t)), t * t * (t - 1) / 2};
      Ball ball{};
      for (std::ptrdiff_t k = 0; k < 4; ++k) {
        ball.centre += at(i + k - 1).centre * weights[k];
        ball.radius += at(i + k - 1).radius * weights[k];
      }
      chain.push_back(ball);
    }
  }
  chain.push_back(balls.back());
  return chain;
}

/// About the signed distance from the tube that the chain sweeps out.
double tube(const Chain& chain, Vec3 p) {
  double nearest = 1e9;
  for (std::size_t i = 0; i + 1 < chain.size(); ++i) {
    const Ball &a = chain[i], &b = chain[i + 1];
    const double length = distance(a.centre, b.centre);
    const double along = dot(p - a.centre, b.centre - a.centre) / length;
    const double aside = std::sqrt(std::max(0.0, squared_norm(p - a.centre) - square(along)));
    const double flare = std::clamp((b.radius - a.radius) / length, -0.95, 0.95);
    const double t = std::clamp((along + aside * flare / std::sqrt(1 - square(flare))) / length, 0.0, 1.0);
    nearest = std::min(nearest, distance(p, lerp(a.centre, b.centre, t)) - std::lerp(a.radius, b.radius, t));
  }
  return nearest;
}

double smooth_min(double a, double b, double blend) {
  return std::min(a, b) - square(std::max(0.0, blend - std::abs(a - b))) / (4 * blend);
}

/// The largest solid of a field that lies within 220 mm of the origin.
Mesh solid(const ScalarField& field, Vec3 near) {
  constexpr double cell = 2.5, limit = 220;
  std::vector<Vec3> seeds;
  for (int i = -70; i <= 70; ++i) {
    for (const Vec3 axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}})
      seeds.push_back(near + axis * (i * cell));
  }
  const Mesh mesh =
      isosurface(field, seeds, {{-limit, -limit, -limit}, {limit, limit, limit}}, {cell, cell, cell});
  return std::ranges::max(connected_parts(mesh), {}, [](const Mesh& part) { return volume_ml(part); });
}

Transform resizing(const Mesh& mesh, double target_ml) {
  return scaling(Vec3{1, 1, 1} * std::cbrt(target_ml / volume_ml(mesh)));
}

/// From the fundus to the pylorus.
Chain stomach_balls(double fullness) {
  const auto radius = [&](double empty, double full) { return std::lerp(empty, full, fullness); };
  return {{{44, 16, 52}, radius(13, 35)},    {{50, 4, 20}, radius(14, 38)},
          {{45, -10, -14}, radius(14, 33)},  {{22, -20, -42}, radius(13, 27)},
          {{-12, -24, -48}, radius(13, 23)}, {{-40, -20, -36}, radius(12, 17)},
          {{-54, -12, -20}, radius(8, 9)}};
}

Chain random_balls(ShapeKind kind, Random& random) {
  Chain balls;
  double jitter_mm = 4;
  switch (kind) {
    case ShapeKind::stomach:
      balls = stomach_balls(random.uniform(0.7, 1.25));
      // The duodenal bulb, which makes the distal end narrow and bent.
      if (random.uniform() < 0.6) balls.push_back({{-60, 4, -6}, 7});
      break;
    case ShapeKind::sac:
      balls = {{{-35, 0, 0}, 42}, {{0, 6, 0}, 36}, {{45, 0, 0}, random.uniform(12, 34)}};
      break;
    case ShapeKind::grooved:
      balls = {{{-50, 0, 0}, 34}, {{0, 4, 0}, 42}, {{50, 0, 0}, 34}};
      break;
    case ShapeKind::branched:
      balls = {{{-70, 0, 0}, 24}, {{-10, 0, 0}, 30}, {{30, 26, 0}, 21}, {{70, 42, 0}, 18}};
      break;
    case ShapeKind::ring:
      jitter_mm = 1.5;
      for (int i = 0; i <= 8; ++i)
        balls.push_back({{56 * std::cos(i * pi / 4), 50 * std::sin(i * pi / 4), 0}, 24});
      break;
  }
  for (Ball& ball : balls) {
    ball.centre += random.normal3(jitter_mm);
    ball.radius *= random.uniform(0.85, 1.15);
  }
  if (kind == ShapeKind::ring) balls.back() = balls.front();
  return balls;
}

/// A smooth random function of space with a standard deviation of about 1.
class Waves {
 public:
  Waves(Random& random, double wavelength_mm) {
    for (auto& [wave, phase] : waves_) {
      wave = random.direction();
      wave = wave * (2 * pi / wavelength_mm * random.uniform(0.7, 1.4));
      phase = random.uniform(0, 2 * pi);
    }
  }
  double operator()(Vec3 p) const {
    double sum = 0;
    for (const auto& [wave, phase] : waves_) sum += std::sin(dot(wave, p) + phase);
    return sum * std::sqrt(2 / real(waves_.size()));
  }

 private:
  std::array<std::pair<Vec3, double>, 6> waves_;
};

}  // namespace

Mesh stomach_shape(double volume_ml) {
  const double fullness = std::clamp((std::sqrt(volume_ml) - 9) / 14, 0.0, 1.15);
  const Chain chain = smoothed(stomach_balls(fullness));
  const Mesh mesh = solid([&](Vec3 p) { return tube(chain, {p.x, p.y * 1.12, p.z}); }, chain.front().centre);
  return transformed(mesh, resizing(mesh, volume_ml));
}

Shape random_shape(ShapeKind kind, double volume_ml, std::uint64_t seed) {
  Random random(seed);
  const Chain balls = random_balls(kind, random);
  const Chain chain = smoothed(balls);
  const Chain branch = smoothed({balls[1], {{28, -26, 4}, 20}, {Vec3{62, -44, 0} + random.normal3(5), 17}});
  const Chain groove =
      smoothed({{{-100, 0, 24}, 17}, {{0, 4, random.uniform(18, 26)}, 22}, {{100, 0, 24}, 17}});
  const Waves bulges(random, 110), lumps(random, 45);
  const double bulge_mm = random.uniform(0.5, 2.5), lump_mm = random.uniform(0.1, 0.8);
  const Mesh mesh = solid(
      [&](Vec3 p) {
        double d = tube(chain, p);
        if (kind == ShapeKind::branched) d = smooth_min(d, tube(branch, p), 12);
        if (kind == ShapeKind::grooved) d = -smooth_min(-d, tube(groove, p), 16);
        return d + bulge_mm * bulges(p) + lump_mm * lumps(p);
      },
      chain[chain.size() / 4].centre);

  Shape shape{mesh, {}};
  const auto tip = [&](const Ball& end, const Ball& before) {
    const Vec3 along = normalized(end.centre - before.centre);
    Vec3 p = end.centre;
    while (tube(chain, p) + bulge_mm * bulges(p) + lump_mm * lumps(p) < 0) p += along * 0.25;
    return p;
  };
  shape.axis.push_back(tip(chain[0], chain[2]));
  for (const Ball& ball : chain) shape.axis.push_back(ball.centre);
  shape.axis.push_back(tip(chain.back(), chain[chain.size() - 3]));

  const Transform turn = random.pose(0);
  const Vec3 stretch{random.uniform(0.8, 1.2), random.uniform(0.8, 1.2), random.uniform(0.8, 1.2)};
  Transform placing = random.pose(80) * scaling(stretch) * turn;
  placing = placing * resizing(transformed(mesh, placing), volume_ml);
  shape.mesh = transformed(mesh, placing);
  for (Vec3& p : shape.axis) p = placing(p);
  return shape;
}

Mesh ellipsoid(Vec3 radii_mm) {
  constexpr double radius = 60;
  Mesh mesh = solid([](Vec3 p) { return norm(p) - radius; }, {});
  mesh = transformed(mesh, resizing(mesh, 4 * pi / 3 / mm3_per_ml));
  return transformed(mesh, scaling(radii_mm));
}

}  // namespace cavum
