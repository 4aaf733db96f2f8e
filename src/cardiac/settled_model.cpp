#include <fmt/core.h>

#include "cavum/core/point_index.h"
#include "chamber.h"

namespace cavum {
namespace {

/// The axis through the middle of the cavity at a quarter and at three quarters of its length.
VentricleSetup centred_on(const WallModel& model, VentricleSetup setup) {
  const Mesh& wall = model.plain.frames[setup.frame].mesh;
  const Vec3 along = normalized(setup.base_mm - setup.apex_mm);
  std::array<Vec3, 2> middles;
  for (std::size_t i = 0; i < 2; ++i) {
    const Plane across = plane_through(lerp(wall.vertices[0], wall.vertices[1], 0.25 + 0.5 * real(i)), along);
    const std::vector<Polygon> cuts = slice(wall, across);
    if (cuts.size() != 1) return setup;
    middles[i] = across(centroid(cuts[0]));
  }
  const Plane lengthwise = plane_through(middles[0], normalized(middles[1] - middles[0]));
  const std::vector<Polygon> cuts = slice(wall, {middles[0], lengthwise.normal, lengthwise.u, lengthwise.v});
  const std::vector<double> ends = cuts.size() == 1 ? crossings_at(cuts[0], 0) : std::vector<double>();
  if (ends.size() != 2) return setup;
  setup.apex_mm = middles[0] + lengthwise.normal * std::ranges::min(ends);
  // An open valve does not say where it is.
  setup.base_mm = middles[0] + lengthwise.normal * (model.valve_seen ? std::ranges::max(ends)
                                                                     : lengthwise.height(setup.base_mm));
  return setup;
}

/// True if a bright sheet lies across the middle of the axis, as a closed valve does when the base was marked
/// beyond it.
bool is_crossed(const AxisView& view, int marked_frame) {
  const EchoLevels levels = echo_levels(view, marked_frame);
  int crossed = 0;
  for (int frame = 0; frame < view.frames(); ++frame) {
    std::vector<float> profile(static_cast<std::size_t>(0.4 * view.length_mm / view.unit_mm) + 1);
    for (int i = 0; i < 24; ++i) {
      const Vec2 round = unit_at(2.4 * i) * (0.08 * view.length_mm * std::sqrt(i / 24.0));
      view.add(frame, {round.x, round.y, 0.35 * view.length_mm}, {0, 0, view.unit_mm}, 1.0F / 24, profile);
    }
    crossed += std::ranges::max(profile) > levels.blood + 0.6 * levels.contrast() ? 1 : 0;
  }
  return 4 * crossed > view.frames();
}

void warn_of_doubts(WallModel& model, const VentricleSetup& setup, const AxisView& view) {
  VentricleStudy& study = model.corrected.study;
  if (is_crossed(view, setup.frame))
    add_finding(study, {"echo-crosses-cavity", Severity::check,
                        "A bright echo crosses the cavity. Check that the base is marked on the mitral "
                        "valve, and not in the "
                        "atrium."});
  const std::vector<double>& ml = study.volumes_ml;
  for (std::size_t i = 1; i + 1 < ml.size() && ml.size() >= 10; ++i) {
    if (std::abs(ml[i] - (ml[i - 1] + ml[i + 1]) / 2) < 0.13 * std::ranges::max(ml)) continue;
    add_finding(study, {"volume-jumps",
                        Severity::check,
                        fmt::format("The volume jumps at frame {}. Check the wall there.", i + 1),
                        {},
                        {.frame = i}});
    break;
  }
  if (study.seen_percent < 30)
    throw InputError(
        "Hardly any wall shows round the line from the apex to the base. Mark them again, in the cavity.");
  if (study.seen_percent < 84)
    add_finding(
        study,
        {"wall-unseen", study.seen_percent < 50 ? Severity::unusable : Severity::check,
         fmt::format("Only {:.0f} % of the wall was seen, and the rest is inferred. Check it in the slices.",
                     study.seen_percent)});
  if (!model.valve_seen)
    add_finding(study, {"no-valve", Severity::check,
                        "No valve shows on any frame, so the volumes depend on where the base was marked."});
  const PointIndex wall(model.corrected.frames[setup.frame].mesh.vertices);
  if (const double apart_mm =
          std::max(wall.nearest(setup.apex_mm).distance, wall.nearest(setup.base_mm).distance);
      apart_mm > 8 * view.unit_mm)
    add_finding(study, {"far-from-marks", Severity::check,
                        fmt::format("The surface passes {:.0f} mm from the marked apex or base. Check it, "
                                    "and the frame of the marks.",
                                    apart_mm)});
}

}  // namespace

Ventricle settled_wall_model(const VoxelVolume& volume, const VentricleSetup& setup,
                             const Progress& progress) {
  const auto size_of = [](const WallModel& model) { return mean(model.plain.study.volumes_ml); };
  std::vector<WallModel> fits;
  VentricleSetup axis = setup;
  // A third fit decides between two that disagree.
  while (fits.size() < 2 || (fits.size() == 2 && std::abs(size_of(fits[0]) / size_of(fits[1]) - 1) > 0.025)) {
    if (!fits.empty()) axis = centred_on(fits.back(), axis);
    fits.push_back(fit_wall_model(AxisView(volume, axis), axis, progress.step(fits.size(), 3)));
  }
  if (fits.size() == 3) std::ranges::sort(fits, {}, size_of);
  WallModel& chosen = fits[1];
  warn_of_doubts(chosen, setup, AxisView(volume, setup));
  if (const double spread = (size_of(fits.back()) - size_of(fits[0])) / size_of(chosen); spread > 0.08) {
    add_finding(
        chosen.corrected.study,
        {"axes-disagree", Severity::check,
         fmt::format("Fits round slightly different axes differ by {:.0f} %, so part of the wall is unclear. "
                     "Check it in the slices.",
                     100 * spread)});
  }
  return std::move(chosen.corrected);
}

}  // namespace cavum
