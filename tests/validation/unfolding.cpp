#include "cavum/formats/meshes.h"
#include "cavum/simulation/shapes.h"
#include "support/files.h"
#include "support/stomach_ct.h"
#include "validation/experiment.h"

namespace cavum {

void validate_unfolding(Results& results) {
  std::vector<std::pair<std::string, Mesh>> lumens{{"400 ml", stomach_shape(400)},
                                                   {"1,100 ml", stomach_shape(1100)}};
  if (const Path atlas = real_data("stomach/atlas-stomach.obj"); std::filesystem::exists(atlas))
    lumens.emplace_back("Atlas", read_mesh(atlas));
  results.table("Unfolding", {"Stomach", "Solver, relief cuts", "True wall shown (%)",
                              "Markers: once; on a cut; of", "There and back (mm)", "Folds of 2 mm (mm)",
                              "Inverted cells; pixels covered twice", "Area (%)", "Angles (degrees)"});
  for (const auto& [name, lumen] : lumens) {
    const StomachCt ct = simulate_stomach_ct(lumen, {.spacing_mm = {0.7, 0.7, 1}, .fold_mm = 2, .seed = 9});
    const Region region = lumen_at(ct.volume, ct.seed_mm);
    for (const UnfoldSetup& setup : {UnfoldSetup{}, {.relief_cuts = 0}, {.solver = UnfoldSolver::paper}}) {
      const Unfolding made = unfold(ct.volume, region, setup);
      results.count_verdict("Unfoldings", made.findings);
      const UnfoldingScore score = score_of(made, ct, lumen);
      const double uncut = real(ct.markers_mm.size() - score.markers_cut);
      results.row({name, fmt::format("{}, {}", name_of(setup.solver), made.relief_cuts),
                   Results::judged(score.true_wall_percent, 98, 101, 1),
                   fmt::format("{}; {}; {}", Results::judged(real(score.markers_once), uncut, uncut, 0),
                               score.markers_cut, ct.markers_mm.size()),
                   Results::judged(score.round_trip_mm, 0, 0.35, 3), fmt::format("{:.1f}", score.fold_mm),
                   fmt::format("{}; {}", Results::judged(real(made.inverted_cells), 0, 0, 0),
                               Results::judged(real(score.covered_twice), 0, 0, 0)),
                   fmt::format("{:.1f}", made.area_distortion_percent),
                   fmt::format("{:.1f}", made.angle_distortion_deg)});
    }
  }
}

}  // namespace cavum
