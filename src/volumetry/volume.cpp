#include "cavum/volumetry/volume.h"

#include <fmt/core.h>

#include <algorithm>

#include "checks.h"
#include "dot_product.h"
#include "ffd.h"
#include "placing.h"
#include "planimetry.h"
#include "surface.h"
#include "uncertainty.h"

namespace cavum {
namespace {

std::optional<Compartments> marked_compartments(std::span<const Section> sections,
                                                std::span<const double> shares_ml, double total_ml) {
  Compartments parts;
  for (std::size_t s = 0; s < sections.size(); ++s) {
    const Compartment compartment = sections[s].outline->compartment;
    if (compartment == Compartment::whole && shares_ml[s] > 0) return std::nullopt;
    (compartment == Compartment::proximal ? parts.proximal_ml : parts.distal_ml) += shares_ml[s];
  }
  if (parts.proximal_ml == 0 || parts.distal_ml == 0) return std::nullopt;
  const double scale = total_ml / (parts.proximal_ml + parts.distal_ml);
  return Compartments{parts.proximal_ml * scale, parts.distal_ml * scale};
}

void warn_of_shape(VolumeResult& result, std::span<const Section> sections) {
  if (result.volume_ml < 2 || result.volume_ml > 6000) {
    result.warnings.push_back(
        fmt::format("Few organs hold {:.2g} ml. Check that the positions are in mm, and the calibration.",
                    result.volume_ml));
  }
  for (const Compartment part : {Compartment::proximal, Compartment::distal}) {
    if (!std::ranges::all_of(sections,
                             [&](const Section& section) { return section.outline->compartment == part; }))
      continue;
    result.warnings.push_back(
        fmt::format("Every outline is marked {}, so this is the volume of that part only.", name_of(part)));
  }
  for (const OpenEnd& end : result.open_ends) {
    result.warnings.push_back(
        fmt::format("Outline {} is the last, and the organ has not narrowed there, so that end may never "
                    "have been scanned. "
                    "About {:.{}f} ml or more could be missing.",
                    sections[end.outline].name, end.missing_ml, end.missing_ml < 10 ? 1 : 0));
  }
  for (const Disagreement& odd : result.disagreements) {
    result.warnings.push_back(fmt::format(
        "Outline {} is {:.0f} mm from where the outlines round it put the wall. Check it and its tracking.",
        sections[odd.outline].name, odd.distance_mm));
  }
  const auto pieces = std::ranges::count_if(connected_parts(result.mesh), [&](const Mesh& part) {
    return volume_ml(part) > 0.01 * result.volume_ml;
  });
  if (pieces > 1) {
    result.warnings.push_back(
        fmt::format("The outlines form {} separate bodies, and the volume is their sum.", pieces));
  }
  const auto guessed =
      std::ranges::count_if(result.distance_mm, [&](double d) { return d > result.supported_within_mm; });
  if (const double share = real(guessed) / real(result.distance_mm.size()); share > 0.15) {
    result.warnings.push_back(
        fmt::format("{:.0f} % of the surface is over {:.0f} mm from any outline. Outline more "
                    "planes there.",
                    100 * share, result.supported_within_mm));
  }
}

VolumeResult by_surface(std::span<const Section> sections, const VolumeSettings& settings,
                        const Progress& progress) {
  const std::vector<Sides> sides = find_sides(sections);
  VolumeResult result;
  result.mesh = fit_surface(sections, sides, progress);
  if (!(volume_ml(result.mesh) > 0)) {
    throw InputError("No closed surface fits these outlines. Look for one that lies far from the rest.");
  }
  const std::vector<double> shares_ml = volume_shares_ml(result.mesh, sections);
  const double added_ml = match_planimetry(result.mesh, sections, shares_ml);
  result.volume_ml = volume_ml(result.mesh);
  result.compartments = marked_compartments(sections, shares_ml, result.volume_ml);
  if (std::abs(added_ml) > 0.05 * result.volume_ml) {
    result.warnings.push_back(
        fmt::format("The surface differs from the outlined areas by {:.0f} % and was resized to "
                    "match them. Look for an outline that does not fit the rest.",
                    100 * std::abs(added_ml) / result.volume_ml));
  }

  const double pose_error_mm = settings.pose_error_mm.value_or(default_pose_error_mm);
  const Support support = find_support(result.mesh, sections);
  result.distance_mm = support.distance_mm;
  result.supported_within_mm = 0.28 * std::cbrt(result.volume_ml * mm3_per_ml * 3 / 4 / pi);
  result.open_ends = find_open_ends(sections, sides, result.volume_ml);
  result.disagreements =
      find_disagreements(sections, 1.5 + 1.6 * std::hypot(pose_error_mm, settings.tracing_error_mm));

  for (const Disagreement& misfit : find_misfits(sections)) {
    if (std::ranges::count(result.disagreements, misfit.outline, &Disagreement::outline) == 0)
      result.disagreements.push_back(misfit);
    std::erase_if(result.open_ends, [&](const OpenEnd& end) { return end.outline == misfit.outline; });
  }
  const double variance =
      volume_variance_ml2(result.mesh, sections, support, pose_error_mm, settings.tracing_error_mm);
  const double half_width = 1.96 * std::sqrt(variance + square(added_ml / 2));
  result.interval_ml = {std::max(0.0, result.volume_ml - half_width), result.volume_ml + half_width};
  for (const OpenEnd& end : result.open_ends) result.interval_ml->high += end.missing_ml;
  warn_of_shape(result, sections);
  return result;
}

void use_wireframes(VolumeResult& result, std::span<const Section> sections, const VolumeSettings& settings) {
  result.wireframes = sort_wireframes(sections, settings.link_swaps, result.warnings);
  result.mesh = {};
  Compartments parts;
  for (const SortedWireframe& wireframe : result.wireframes) {
    append(result.mesh, tile(wireframe.after));
    (wireframe.compartment == Compartment::proximal ? parts.proximal_ml : parts.distal_ml) +=
        wireframe.volume_ml;
  }
  if (result.compartments) result.compartments = parts;
  if (result.wireframes.size() > 1) {
    result.warnings.push_back(
        fmt::format("The dot-product method adds {} wireframes. Where they overlap, it counts "
                    "twice; between them, it counts nothing.",
                    result.wireframes.size()));
  }
}

void use_template(VolumeResult& result, std::span<const Section> sections,
                  std::span<const Outline> template_outlines, const FfdSettings& settings,
                  const Progress& progress) {
  const Mesh shape = about("The template", [&] {
    Warnings ignored;
    const std::vector<Section> own = make_sections(template_outlines, ignored);
    return fit_surface(own, find_sides(own), {}, 2500);
  });
  result.template_before = transformed(shape, placing_on(shape, positions(sample_walls(sections, 1500))));
  result.mesh =
      deform_onto(result.template_before, sections, quantile(result.distance_mm, 0.99), settings, progress);
  if (!(volume_ml(result.mesh) > 0)) {
    throw InputError("The template collapsed on these outlines. Use a template of a more similar shape.");
  }
  if (result.compartments) {
    result.compartments =
        marked_compartments(sections, volume_shares_ml(result.mesh, sections), volume_ml(result.mesh));
  }
}

/// The thesis's methods have biases that depend on the scan, so their interval reaches from their own result
/// across the surface's interval.
void compare_with_surface(VolumeResult& result, std::span<const Section> sections) {
  const double surface_ml = result.volume_ml;
  const Interval surface = *result.interval_ml;
  result.volume_ml = volume_ml(result.mesh);
  result.distance_mm = find_support(result.mesh, sections).distance_mm;
  result.interval_ml = {std::min(surface.low, result.volume_ml), std::max(surface.high, result.volume_ml)};
  if (surface.contains(result.volume_ml)) return;
  result.warnings.push_back(
      fmt::format("This is {:.0f} % {} the surface method's {:.1f} ml, which is usually nearer "
                  "the truth.",
                  100 * std::abs(result.volume_ml / surface_ml - 1),
                  result.volume_ml < surface_ml ? "below" : "above", surface_ml));
}

}  // namespace

VolumeResult measure_volume(std::span<const Outline> outlines, const VolumeSettings& settings,
                            std::span<const Outline> template_outlines, const Progress& progress) {
  const bool ffd = settings.method == VolumeMethod::ffd;
  if (ffd && template_outlines.empty()) {
    throw InputError(
        "The template (FFD) method needs a template. Choose another outlined scan or a file of outlines.");
  }
  Warnings warnings;
  const std::vector<Section> sections = make_sections(outlines, warnings);
  VolumeResult result = by_surface(sections, settings, ffd ? progress.step(0, 2) : progress);
  result.method = name_of(settings.method);
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  if (settings.method == VolumeMethod::dot_product) use_wireframes(result, sections, settings);
  if (ffd) use_template(result, sections, template_outlines, settings.ffd, progress.step(1, 2));
  if (settings.method != VolumeMethod::surface) compare_with_surface(result, sections);
  if (settings.dividing_plane) {
    const double proximal_ml = volume_above_ml(result.mesh, *settings.dividing_plane);
    result.compartments = {proximal_ml, result.volume_ml - proximal_ml};
    if (std::min(proximal_ml, result.volume_ml - proximal_ml) < 1e-6 * result.volume_ml) {
      result.compartments.reset();
      result.warnings.emplace_back("The dividing plane misses the organ, so there are no compartments.");
    }
  }
  return result;
}

}  // namespace cavum
