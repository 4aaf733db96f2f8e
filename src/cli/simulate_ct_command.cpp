#include "cavum/formats/meshes.h"
#include "cavum/simulation/shapes.h"
#include "cavum/simulation/stomach_ct.h"
#include "subcommands.h"

namespace cavum {
namespace {

class SimulateCtCommand : public Subcommand {
  void declare(Options& options) override {
    options.path("-o,--output", path_, "The volume: .nrrd, .mha, .nii or .nii.gz");
    options.require("--output");
    options.number("--volume", into(volume_ml_), {100, 2500}, "Of the lumen, in ml (default: 700)");
    options.path("--mesh", mesh_, "Instead: a closed mesh in LPS");
    options.number(
        "--spacing", [this](double mm) { options_.spacing_mm = {mm, mm, mm}; }, {0.4, 5},
        "In mm (default: 1)");
    options.number("--folds", into(options_.fold_mm), {0, 7}, "Their height in mm (default: 3)");
    options.flag("--contrast", options_.contrast, "Fill it with contrast instead of gas");
    options.integer("--seed", into(options_.seed), {0, 1e9}, "Another seed gives other markers and noise");
  }

  void run(Output& output) override {
    require_volume_output(path_, std::array{mesh_});
    const Mesh lumen = mesh_.empty() ? stomach_shape(volume_ml_) : read_mesh(mesh_);
    const StomachCt ct = simulate_stomach_ct(lumen, options_);
    put_voxel_format(output, ct.volume.format);
    const auto [x, y, z] = ct.seed_mm;
    output.json["seed_mm"] = {x, y, z};
    for (const Vec3& marker : ct.markers_mm)
      output.json["markers_mm"].push_back({marker.x, marker.y, marker.z});
    output.line("Its lumen is round --seed={:.0f},{:.0f},{:.0f}", x, y, z);
    put_volume_file(output, "volume", path_, ct.volume);
  }

  Path path_, mesh_;
  double volume_ml_ = 700;
  StomachCtOptions options_;
};

}  // namespace

std::unique_ptr<Subcommand> make_simulate_ct_command() { return std::make_unique<SimulateCtCommand>(); }

}  // namespace cavum
