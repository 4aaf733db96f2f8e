#include <Eigen/Cholesky>
#include <fmt/format.h>

#include "cavum/core/random.h"
#include "cavum/core/statistics.h"
#include "solver.h"

namespace cavum {
namespace {

constexpr std::size_t fewest_point_views = 8;

struct PointGuess {
  Transform probe_from_image;
  Vec3 target;
};

/// Without the need for perpendicular axes the problem is linear: in the two axes, the origin and the target.
PointGuess linear_guess(std::span<const PointView> views) {
  Eigen::Matrix<double, 12, 12> normal = 1e-9 * Eigen::Matrix<double, 12, 12>::Identity();
  Eigen::Matrix<double, 12, 1> right = Eigen::Matrix<double, 12, 1>::Zero();
  for (const auto& [frame, pose, pixel] : views) {
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::Vector3d turn(pose.x[axis], pose.y[axis], pose.z[axis]);
      Eigen::Matrix<double, 12, 1> row;
      row << turn * pixel.x, turn * pixel.y, turn, -Eigen::Vector3d::Unit(axis);
      normal += row * row.transpose();
      right -= row * pose.origin[axis];
    }
  }
  const Eigen::Matrix<double, 12, 1> x = normal.ldlt().solve(right);
  const auto part = [&](int first) { return Vec3{x[first], x[first + 1], x[first + 2]}; };
  return {{part(0), part(3), {}, part(6)}, part(9)};
}

/// The guess, from all views or from a few, with the least median miss.
PointGuess robust_guess(std::span<const PointView> views) {
  Random random(1);
  PointGuess best;
  double least = HUGE_VAL;
  std::vector<PointView> some(views.begin(), views.end());
  for (int trial = 0; trial < 400; ++trial) {
    const PointGuess guess = linear_guess(some);
    std::vector<double> misses;
    for (const auto& [frame, pose, pixel] : views)
      misses.push_back(distance(pose(guess.probe_from_image(pixel)), guess.target));
    if (const double median = quantile(misses, 0.5); median < least)
      std::tie(least, best) = std::tie(median, guess);
    some.resize(6);
    for (PointView& view : some) view = views[random.bits() % views.size()];
  }
  return best;
}

/// Empty if no motion is plainly absent.
std::string missing_point_motion(std::span<const PointView> views, double leniency) {
  const Vec3 turning = turning_of(views);
  if (turning.x < 8 * leniency) return "The probe hardly turned. View the point from many directions.";
  if (turning.y < 6 * leniency)
    return "The probe turned about one axis only. Also rock it, tilt it and spin it.";
  std::vector<Vec3> pixels;
  std::vector<double> columns, rows;
  for (const PointView& view : views) {
    pixels.push_back({columns.emplace_back(view.pixel.x), rows.emplace_back(view.pixel.y), 0});
  }
  const double least_px = 0.15 * leniency * std::max(mean(columns), mean(rows));
  if (standard_deviation(rows) <= least_px)
    return "The point stayed at one depth. Show it both near the probe and far from it.";
  if (standard_deviation(columns) <= least_px)
    return "The point stayed in one column. Show it at both sides of the picture.";
  if (spread_of(pixels).y <= least_px)
    return "The point stayed on one line of the picture. Show it in all four corners.";
  return {};
}

}  // namespace

SpatialCalibration calibrate_on_point(std::span<const PointView> views) {
  if (views.size() < fewest_point_views) {
    throw InputError(
        fmt::format("A point needs at least {} views, and there are {}. About 80 give a good calibration.",
                    fewest_point_views, views.size()));
  }
  if (const std::string missing = missing_point_motion(views, 0.15); !missing.empty())
    throw InputError(missing);
  const auto [guess, target] = robust_guess(views);
  const Phantom phantom{
      {target.x, target.y, target.z}, 3, [](std::size_t, Vec3 placed, std::span<const double> at) {
        return placed - Vec3{at[0], at[1], at[2]};
      }};
  SpatialCalibration result = solve(views, phantom, squared_up(guess.x, guess.y, guess.origin));
  const std::string missing = missing_point_motion(views, 1);
  judge(result,
        missing.empty() ? "Add views, from more directions and with the point nearer the corners." : missing);
  return result;
}

}  // namespace cavum
