#include "cavum/simulation/heart.h"

#include "cavum/core/grid_plan.h"
#include "cavum/core/random.h"
#include "cavum/simulation/shapes.h"
#include "signed_distances.h"

namespace cavum {
namespace {

/// From 0 at end-diastole to 1 at end-systole: ejection, rapid filling, a rest, and the atrium's kick.
double contraction_at(double phase) {
  constexpr std::array<Vec2, 5> knots{{{0, 0}, {0.375, 1}, {0.66, 0.24}, {0.8, 0.19}, {1, 0}}};
  phase -= std::floor(phase);
  const auto* after = std::ranges::upper_bound(knots.begin() + 1, knots.end() - 1, phase, {}, &Vec2::x);
  return std::lerp(after[-1].y, after->y,
                   (1 - std::cos(pi * (phase - after[-1].x) / (after->x - after[-1].x))) / 2);
}

/// With its apex at the origin, and its base at z = 1.
Mesh bullet(double roundness, bool closed_round) {
  const double half_length = closed_round ? 0.5 : 0.64;
  Mesh mesh = ellipsoid({50 * roundness, 46 * roundness, 100 * half_length});
  for (Vec3& vertex : mesh.vertices)
    vertex = {vertex.x / 100, vertex.y / 100, std::min(1.0, vertex.z / 100 + half_length)};
  return mesh;
}

/// The apex is the end of the longer tail, and the base is where the line from it through the middle comes
/// out.
Mesh stood_on_its_apex(const Mesh& cavity) {
  const Transform axes = principal_frame(cavity.vertices);
  const Vec3 apex = std::ranges::max(cavity.vertices, {}, [&](Vec3 v) { return dot(v, axes.x); });
  const Plane across = plane_through(apex, normalized(axes.origin - apex));
  const Mesh upright = transformed(cavity, inverse(Transform{across.u, across.v, across.normal, apex}));
  double length = 0;
  for (const Polygon& cut : slice(upright, {{}, {0, 0, 1}, {1, 0, 0}, {0, 1, 0}})) {
    for (const double z : crossings_at(cut, 0)) length = std::max(length, z);
  }
  return transformed(upright, scaling(Vec3{1, 1, 1} / length));
}

/// 1 within `inner`, 0 beyond `outer`, and straight between.
double fading(double value, double inner, double outer) {
  return std::clamp((outer - value) / (outer - inner), 0.0, 1.0);
}

}  // namespace

HeartOptions heart_options(HeartKind kind) {
  const std::array<HeartOptions, 5> kinds{
      {{},
       {.edv_ml = 230, .ef_percent = 32, .roundness = 0.72},
       {.edv_ml = 110, .ef_percent = 55, .tilt_deg = 18},
       {.edv_ml = 150, .ef_percent = 20, .roundness = 0.62},
       {.edv_ml = 83.8, .ef_percent = 0, .roundness = 0.92, .balloon = true}}};
  return kinds.at(static_cast<std::size_t>(kind));
}

Heart::Heart(const HeartOptions& options)
    : options_(options), blood_(std::pow(10, -options.contrast_db / 20)) {
  rest_ = options.cavity ? stood_on_its_apex(*options.cavity) : bullet(options.roundness, options.balloon);
  base_ = {0, 0, std::cbrt(options.edv_ml / volume_ml(rest_))};
  rest_ = transformed(rest_, scaling({base_.z, base_.z, base_.z}));
  Box box = bounds(rest_.vertices);
  radius_mm_ = (box.size().x + box.size().y) / 4;
  box = {box.low - Vec3{27, 27, 27}, box.high + Vec3{27, 27, 27}};
  grid_ = grid_over(box, {2, 2, 2}, 4);
  distances_ = signed_distances(rest_, grid_);
  Random random(options.seed);
  const Vec2 lean = unit_at(random.uniform(0, 2 * pi));
  dropout_rad_ = random.uniform(-pi, pi);
  // It leans about its middle, so that it stays in the cone.
  space_from_heart_ = translation({1.5 * lean.y, 2 * lean.x, (options.balloon ? 35 : 20) + base_.z / 3}) *
                      rotation(Vec3{lean.x, lean.y, 0} * radians(options.tilt_deg)) *
                      rotation({0, 0, random.uniform(0, 2 * pi)}) * translation(base_ / -3);
}

Heart::Moment Heart::at(double phase, bool ectopic) const {
  const double contraction = contraction_at(phase),
               left = 1 - options_.ef_percent / 100 * contraction * (ectopic ? 0.4 : 1);
  const double shortening = std::pow(left, 0.2), narrowing = std::sqrt(left / shortening), stroke = 1 - left;
  const Transform swing = rotation({ectopic ? 0.12 * contraction : 0.04 * stroke, 0, 0.15 * stroke});
  phase -= std::floor(phase);
  return {inverse(space_from_heart_ * translation({0, 0, 2 * stroke}) * swing *
                  scaling({narrowing, narrowing, shortening})),
          narrowing, 1 - 0.93 * fading(std::abs(phase - 0.7), 0.2, 0.27)};
}

double Heart::distance_at(Vec3 rest) const {
  return Trilinear<float>(distances_.data(),
                          grid_.size)((rest - grid_.space_from_voxel.origin) / grid_.space_from_voxel.x.x);
}

Heart::Echo Heart::echo(Vec3 point, const Moment& moment) const {
  const Vec3 rest = moment.rest_from_space(point);
  const double outside = distance_at(rest);
  if (options_.balloon)
    return outside >= 0 && outside < 4 ? Echo{1.3, rest, false} : Echo{blood_, rest, true};
  const double along = rest.z / base_.z;
  if (outside < 0) {
    const bool papillary = along > 0.3 && along < 0.62 &&
                           std::hypot(rest.x - 0.5 * radius_mm_, std::abs(rest.y) - 0.5 * radius_mm_) < 4;
    const bool ridge =
        outside > -2.5 && along < 0.55 && std::sin(11 * std::atan2(rest.y, rest.x) + rest.z / 9) > 0.75;
    return papillary || ridge ? Echo{ridge ? 0.45 : 0.8, rest, false} : Echo{blood_, rest, true};
  }
  const double atrium = distance(rest, base_ + Vec3{0, 0, 0.55 * radius_mm_}) - 0.85 * radius_mm_;
  if (atrium < 0)
    return outside < 2.5 ? Echo{std::max(blood_, 1.3 * moment.valve_echo), rest, false}
                         : Echo{blood_, rest, true};
  // The muscle keeps its volume, so it thickens as the cavity narrows.
  const double beyond_mm = outside * moment.narrowing - 8.5 / moment.narrowing;
  const bool right_ventricle =
      beyond_mm > 0 && beyond_mm < 9 && along > 0.3 && along < 0.95 && rest.x < -0.9 * std::abs(rest.y);
  if (right_ventricle) return {blood_, rest, true};
  if (beyond_mm > 2 && atrium > 4) return {0.5, point, false};
  double amplitude =
      beyond_mm > 0 && atrium > 4 ? 2 : 1 + 0.25 * std::sin(rest.x / 9) * std::sin(rest.z / 13 + rest.y / 7);
  if (options_.dropout > 0) {
    const double lost = fading(std::abs(std::remainder(std::atan2(rest.y, rest.x) - dropout_rad_, 2 * pi)),
                               pi * options_.dropout, pi * options_.dropout + 0.15) *
                        fading(std::abs(along - 0.5), 0.2, 0.27);
    if (lost > 0) amplitude *= std::pow(blood_ / amplitude, lost);
  }
  return {amplitude, rest, false};
}

Mesh Heart::cavity(double phase) const { return transformed(rest_, inverse(at(phase).rest_from_space)); }
double Heart::true_ml(double phase) const { return options_.edv_ml / determinant(at(phase).rest_from_space); }
Vec3 Heart::apex(double phase) const { return inverse(at(phase).rest_from_space).origin; }
Vec3 Heart::base(double phase) const { return inverse(at(phase).rest_from_space)(base_); }
double Heart::depth_mm() const { return norm(base(0)) + 24; }

}  // namespace cavum
