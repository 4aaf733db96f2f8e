#include "cavum/core/grid_plan.h"

#include <fmt/core.h>

#include "cavum/core/error.h"
#include "cavum/core/memory.h"

namespace cavum {

double round_spacing_up(double spacing_mm) {
  const double power = std::pow(10, std::floor(std::log10(spacing_mm)));
  for (const double step : {1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0}) {
    if (step * power >= spacing_mm * (1 - 1e-6)) return std::round(step * power * 1e9) / 1e9;
  }
  return 10 * power;
}

Grid grid_over(const Box& box, Vec3 spacing_mm, double bytes_per_voxel) {
  const auto size_at = [&](Vec3 spacing) {
    const auto count = [&](std::size_t axis) {
      return std::ceil(box.size()[axis] / spacing[axis] - 1e-4) + 1;
    };
    return Vec3{count(0), count(1), count(2)};
  };
  const auto padded = [](Vec3 size) { return (size.x + 2) * (size.y + 2) * (size.z + 2); };
  if (!is_finite(box.size())) throw InputError("A position is not a finite number. Check the poses.");
  // Indices are 32 bits wide.
  const double budget = memory_budget_bytes(), most_voxels = std::clamp(budget / bytes_per_voxel, 1e3, 1e9);
  const Vec3 size = size_at(spacing_mm);
  if (padded(size) <= most_voxels) {
    return {{static_cast<int>(size.x), static_cast<int>(size.y), static_cast<int>(size.z)},
            translation(box.low) * scaling(spacing_mm)};
  }
  double fitting_mm = round_spacing_up(std::min({spacing_mm.x, spacing_mm.y, spacing_mm.z}));
  while (padded(size_at(Vec3{1, 1, 1} * fitting_mm)) > most_voxels / 4)
    fitting_mm = round_spacing_up(1.01 * fitting_mm);
  throw InputError(fmt::format(
      "A grid of {:.0f} x {:.0f} x {:.0f} voxels would need {} of memory, and {} is the limit here. Use a "
      "spacing of {:g} mm or more.",
      size.x, size.y, size.z, bytes_text(padded(size) * bytes_per_voxel),
      bytes_text(most_voxels * bytes_per_voxel), fitting_mm));
}

}  // namespace cavum
