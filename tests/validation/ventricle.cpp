#include "cavum/core/random.h"
#include "cavum/formats/meshes.h"
#include "support/files.h"
#include "support/hearts.h"
#include "validation/experiment.h"

namespace cavum {
namespace {

/// Of EDV and ESV in per cent, and of EF in points.
Vec3 errors_of(const VoxelVolume& volume, const Heart& heart, const VentricleSetup& setup) {
  const auto beat = *function_of(measure_ventricle(volume, setup).study.volumes_ml, 0);
  const double edv = heart.true_ml(0), esv = heart.true_ml(0.375);
  return {100 * (beat.edv_ml / edv - 1), 100 * (beat.esv_ml / esv - 1),
          *beat.ef_percent - 100 * (1 - esv / edv)};
}

double click_sd_ml(const VoxelVolume& volume, const Heart& heart) {
  Random random(5);
  const auto slip = [&] { return random.direction() * (3 * std::cbrt(random.uniform(0, 1))); };
  std::vector<double> edvs, esvs;
  for (int trial = 0; trial < 6; ++trial) {
    const auto beat = *function_of(
        measure_ventricle(volume, {heart.apex(0) + slip(), heart.base(0) + slip()}).study.volumes_ml, 0);
    edvs.push_back(beat.edv_ml);
    esvs.push_back(beat.esv_ml);
  }
  return std::max(standard_deviation(edvs), standard_deviation(esvs));
}

void validate_hearts(Results& results) {
  std::vector<std::pair<std::string, HeartOptions>> kinds;
  kinds.reserve(5);
  for (const auto kind : {HeartKind::normal, HeartKind::dilated, HeartKind::tilted, HeartKind::weak})
    kinds.emplace_back(name_of(kind), heart_options(kind));
  if (const Path atlas = real_data("echo/atlas-lv-cavity.obj"); std::filesystem::exists(atlas))
    kinds.emplace_back("atlas", HeartOptions{.edv_ml = 97.94, .cavity = read_mesh(atlas)});
  results.table("The left ventricle", {"Heart", "Drop-out (%)", "Contrast (dB)", "Voxel (mm)", "EDV (%)",
                                       "ESV (%)", "EF (points)", "Clicks: SD (ml)", "Filler: EDV; ESV; EF"});
  std::uint64_t seed = 100;
  for (auto [name, options] : kinds) {
    for (const auto [dropout, contrast_db, spacing_mm] :
         {Vec3{0, 24, 0.9}, {0.15, 15, 1.2}, {0.25, 18, 1.7}}) {
      std::tie(options.dropout, options.contrast_db, options.seed) = std::tuple(dropout, contrast_db, ++seed);
      const Heart heart(options);
      const VoxelVolume volume = simulate_echo_volume(heart, 16, spacing_mm, seed);
      VentricleSetup setup = true_clicks(heart, static_cast<int>(seed * 5 % 16), 16);
      const Vec3 model = errors_of(volume, heart, setup);
      // A quarter of the wall lost is no sound echo.
      if (dropout < 0.2) results.count_verdict("Ventricles", measure_ventricle(volume, setup).study.findings);
      setup.method = VentricleMethod::filler;
      const Vec3 filler = errors_of(volume, heart, setup);
      results.row({name, fmt::format("{:.0f}", 100 * dropout), fmt::format("{}", contrast_db),
                   fmt::format("{}", spacing_mm), Results::judged(model.x, -5, 5, 1),
                   Results::judged(model.y, -5, 5, 1), Results::judged(model.z, -3, 3, 1),
                   Results::judged(click_sd_ml(volume, heart), 0, 1),
                   fmt::format("{:.0f}; {:.0f}; {:.0f}", filler.x, filler.y, filler.z)});
    }
  }
}

void validate_balloons(Results& results) {
  results.table("Still balloons", {"Volume (ml)", "Largest (%)", "Smallest (%)", "False EF",
                                   "Filler, 4 shadows: largest; smallest; EF", "With 5"});
  for (const double ml : {55.6, 83.8, 110.0}) {
    HeartOptions options = heart_options(HeartKind::balloon);
    options.edv_ml = ml;
    const Heart balloon(options);
    const VoxelVolume volume = simulate_echo_volume(balloon, 12, 1.0, static_cast<std::uint64_t>(ml));
    VentricleSetup setup = true_clicks(balloon);
    const Vec3 model = errors_of(volume, balloon, setup);
    std::vector<std::string> cells{fmt::format("{}", ml), Results::judged(model.x, -2, 2, 1),
                                   Results::judged(model.y, -2, 2, 1), Results::judged(model.z, 0, 1.5, 1)};
    setup.method = VentricleMethod::filler;
    for (setup.shadows = 4; setup.shadows <= 5; ++setup.shadows) {
      const Vec3 filler = errors_of(volume, balloon, setup);
      cells.push_back(fmt::format("{:.0f}; {:.0f}; {:.0f}", filler.x, filler.y, filler.z));
    }
    results.row(cells);
  }
}

void validate_thesis_variants(Results& results) {
  const Heart heart({.seed = 31});
  const VoxelVolume volume = simulate_echo_volume(heart, 16, 1, 31);
  VentricleSetup setup = true_clicks(heart);
  setup.traced = true_tracing(heart, setup, 6, 16);
  results.table("The thesis's methods on a normal heart", {"Method", "EDV (%)", "ESV (%)", "EF (points)"});
  const auto put = [&](const std::string& name) {
    const Vec3 error = errors_of(volume, heart, setup);
    results.row({name, fmt::format("{:.0f}", error.x), fmt::format("{:.0f}", error.y),
                 fmt::format("{:.0f}", error.z)});
  };
  setup.method = VentricleMethod::filler;
  for (const std::string& name : all_names<FillerVariant>()) {
    setup.variant = *from_name<FillerVariant>(name);
    put("filler, " + name);
  }
  setup.method = VentricleMethod::cylinder;
  std::ranges::copy(true_tracing(heart, setup, 0, 16), std::back_inserter(setup.traced));
  put("cylinder");
}

void validate_chain(Results& results) {
  results.table("From a rotating probe, through its ECG and fusion",
                {"Heart", "EDV (%)", "ESV (%)", "EF (points)"});
  for (const auto kind : {HeartKind::normal, HeartKind::dilated, HeartKind::tilted, HeartKind::weak}) {
    const Heart heart(heart_options(kind));
    const RotaryScan scan({.samples = 300,
                           .depth_mm = heart.depth_mm(),
                           .ectopic_share = 0.08,
                           .seed = 40 + static_cast<std::uint64_t>(kind)});
    const Sweep sweep = scan.sweep();
    std::vector<Vec2> samples;
    for (const Frame& frame : sweep.frames) samples.insert(samples.end(), frame.ecg.begin(), frame.ecg.end());
    std::vector<RPeak> peaks;
    std::ranges::transform(find_r_peaks(evenly_sampled(samples)), std::back_inserter(peaks),
                           [](double time_s) { return RPeak{time_s}; });
    const Vec3 error = errors_of(fuse(sweep, grey_pictures(scan.recording(heart)), peaks, {}).volume, heart,
                                 true_clicks(heart));
    results.row({name_of(kind), fmt::format("{:.1f}", error.x), fmt::format("{:.1f}", error.y),
                 Results::judged(error.z, -4, 4, 1)});
  }
}

}  // namespace

void validate_ventricle(Results& results) {
  validate_hearts(results);
  validate_balloons(results);
  validate_thesis_variants(results);
  validate_chain(results);
}

}  // namespace cavum
