#include "cavum/core/exam.h"
#include "cavum/report/phrases.h"
#include "cavum/report/plots.h"
#include "translated.h"

namespace cavum {

Facts facts_of(const StoredVoxels& voxels) {
  const auto [nx, ny, nz] = voxels.format.grid.size;
  const auto [x, y, z] = voxels.format.grid.spacing_mm();
  const auto mm = [](double value) { return QString::number(value, 'g', 3); };
  Facts facts{
      {voxels.method.empty() ? Text::tr("File") : Text::tr("Method"), QString::fromStdString(voxels.name)},
      {Text::tr("Voxels"), QString("%1 \u00d7 %2 \u00d7 %3").arg(nx).arg(ny).arg(nz)},
      {Text::tr("Spacing"), mm(x) == mm(y) && mm(y) == mm(z)
                                ? Text::tr("%1 mm").arg(mm(x))
                                : Text::tr("%1 \u00d7 %2 \u00d7 %3 mm").arg(mm(x), mm(y), mm(z))}};
  return facts;
}

Plot energy_plot(std::span<const double> energies) {
  Plot plot{.x_label = Text::tr("Iteration"),
            .y_label = Text::tr("Energy above the last"),
            .series = {{.style = Series::Style::line_and_markers}}};
  for (std::size_t i = 0; i < energies.size(); ++i)
    plot.series[0].points.push_back(
        {{real(i), energies[i] - energies.back()}, {}, QString::number(energies[i], 'f', 0)});
  return plot;
}

}  // namespace cavum
