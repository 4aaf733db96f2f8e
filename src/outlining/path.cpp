#include "path.h"

#include <Eigen/SparseCholesky>

#include <algorithm>

#include "cavum/core/curve.h"

namespace cavum {

std::vector<std::size_t> best_path(const Scores& scores, double stiffness, Ends ends) {
  // A closed path is the middle lap of a longer open one, whose ends have forgotten where they began.
  const std::size_t rays = scores.size(), places = scores[0].size(),
                    lead = ends == Ends::joined ? rays / 3 : 0;
  const auto longest_step = static_cast<std::size_t>(std::clamp(std::sqrt(1.5 / stiffness), 2.0, 14.0));
  std::vector<std::vector<std::size_t>> came_from(rays + 2 * lead, std::vector<std::size_t>(places));
  std::vector<double> total(places), next(places);
  for (std::size_t i = 0; i < came_from.size(); ++i) {
    const std::vector<double>& row = scores[(i + rays - lead) % rays];
    for (std::size_t p = 0; p < places; ++p) {
      next[p] = -HUGE_VAL;
      for (std::size_t q = p - std::min(p, longest_step); q < std::min(places, p + longest_step + 1); ++q) {
        const double value = total[q] - stiffness * square(real(p) - real(q));
        if (value <= next[p]) continue;
        next[p] = value;
        came_from[i][p] = q;
      }
      next[p] += row[p];
    }
    std::swap(total, next);
  }
  std::vector<std::size_t> path(rays);
  auto place = static_cast<std::size_t>(std::ranges::max_element(total) - total.begin());
  for (std::size_t i = came_from.size(); i-- > lead; place = came_from[i][place]) {
    if (i < lead + rays) path[i - lead] = place;
  }
  return path;
}

Polygon smoothed_line(std::span<const Vec2> points, std::span<const double> weights, double wavelength,
                      Ends ends) {
  const auto n = static_cast<int>(points.size());
  const double stiffness = std::pow(wavelength / (2 * pi), 6);
  constexpr std::array difference{-1.0, 3.0, -3.0, 1.0};
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::MatrixX2d pulls(n, 2);
  for (int i = 0; i < n; ++i) {
    const double weight = weights[i] + 1e-6;
    entries.emplace_back(i, i, weight);
    pulls.row(i) << weight * points[i].x, weight * points[i].y;
    for (int k = 0; k < 16 && (ends == Ends::joined || i + 3 < n); ++k) {
      entries.emplace_back((i + k / 4) % n, (i + k % 4) % n,
                           stiffness * difference[k / 4] * difference[k % 4]);
    }
  }
  Eigen::SparseMatrix<double> system(n, n);
  system.setFromTriplets(entries.begin(), entries.end());
  const Eigen::MatrixX2d solution = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(system).solve(pulls);
  Polygon line(points.size());
  for (int i = 0; i < n; ++i) line[i] = {solution(i, 0), solution(i, 1)};
  return line;
}

Polygon smoothed_border(std::span<const Vec2> border) {
  const Polygon even = resample(border, border_points);
  Polygon smooth = smoothed_line(even, std::vector(even.size(), 1.0), 8, Ends::joined);
  return crosses_itself(smooth) ? even : smooth;
}

}  // namespace cavum
