#pragma once

#include "cavum/core/polygon.h"

namespace cavum {

/// One row for each ray, one column for each place along it.
using Scores = std::vector<std::vector<double>>;

enum class Ends { open, joined };

/// A place on each ray, with the highest total score less `stiffness` times the squared steps between
/// neighbours, by dynamic programming.
std::vector<std::size_t> best_path(const Scores& scores, double stiffness, Ends ends);

/// A smooth line near `points`, each of which pulls by its weight. Third differences are penalised, so the
/// line keeps its bend across a stretch without weight. Wiggles of under about `wavelength` points are lost.
Polygon smoothed_line(std::span<const Vec2> points, std::span<const double> weights, double wavelength,
                      Ends ends);

inline constexpr std::size_t border_points = 128;

/// A closed line of `border_points` even steps, without the stairs of the grid that it was traced on.
Polygon smoothed_border(std::span<const Vec2> border);

}  // namespace cavum
