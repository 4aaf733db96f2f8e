#include "cavum/core/parallel.h"
#include "cavum/reconstruction/threshold.h"
#include "filler_features.h"

namespace cavum {
namespace {

using Marks = std::vector<std::uint8_t>;

constexpr std::uint8_t bit_of(FillerStage stage) {
  return static_cast<std::uint8_t>(1U << static_cast<unsigned>(stage));
}

Grid block_grid(const AxisView& view) {
  const double mm = std::clamp(view.length_mm / 85, 0.25, 1.0), half_mm = 0.62 * view.length_mm;
  const int across = 2 * static_cast<int>(half_mm / mm) + 1;
  return {{across, across, static_cast<int>(1.55 * view.length_mm / mm)},
          translation({-(across - 1) / 2.0 * mm, -(across - 1) / 2.0 * mm, -0.18 * view.length_mm}) *
              scaling({mm, mm, mm})};
}

/// Lightly smoothed, as a scanner's own processing leaves it.
Block block_of(const AxisView& view, const Grid& grid, int frame, Interval greys) {
  Block block{grid.size, Marks(grid.voxels())};
  parallel_for(grid.size[2], [&](std::size_t plane) {
    const auto z = static_cast<int>(plane);
    GreyImage slice(grid.size[0], grid.size[1],
                    static_cast<float>(-255 * greys.low / (greys.high - greys.low)));
    for (int y = 0; y < slice.height; ++y) {
      for (const double offset : {-0.6, 0.6}) {
        view.add(frame, grid.position(0, y, z) + grid.space_from_voxel.z * offset, grid.space_from_voxel.x,
                 static_cast<float>(127.5 / (greys.high - greys.low + 1e-30)),
                 {&slice.at(0, y), static_cast<std::size_t>(slice.width)});
      }
    }
    store_samples(blurred(slice, {0.7, 0.7}).values, PixelType::uint8, &block.greys[grid.index(0, 0, z)]);
  });
  return block;
}

/// The wall is then nearest the middle, so the sphere there is brightest.
int end_systole_of(std::span<const Block> blocks, SearchSphere sphere) {
  std::vector<double> sums(blocks.size());
  for (std::ptrdiff_t i = 0; i < std::ssize(blocks[0].greys); i += 7) {
    const auto [x, y, z] = blocks[0].place(i);
    if (distance(Vec3{real(x), real(y), real(z)}, sphere.centre) > 0.65 * sphere.radius) continue;
    for (std::size_t frame = 0; frame < blocks.size(); ++frame) sums[frame] += blocks[frame].greys[i];
  }
  return static_cast<int>(std::ranges::max_element(sums) - sums.begin());
}

/// AddLine: each feature is joined to all within 11 voxels.
void draw_lines(const Block& block, std::vector<Feature> features, Marks& marks) {
  constexpr int range = 11;
  std::ranges::sort(features);
  const auto point = [](const Feature& feature) {
    return Vec3{real(feature.at[0]), real(feature.at[1]), real(feature.at[2])};
  };
  for (auto one = features.begin(); one != features.end(); ++one) {
    marks[block.index(one->at)] |= bit_of(FillerStage::features);
    for (auto other = one + 1; other != features.end() && other->at[0] <= one->at[0] + range; ++other) {
      const Vec3 along = point(*other) - point(*one);
      if (squared_norm(along) > range * range) continue;
      const auto steps =
          static_cast<int>(std::max({std::abs(along.x), std::abs(along.y), std::abs(along.z), 1.0}));
      for (int step = 0; step <= steps; ++step) {
        const Vec3 at = point(*one) + along * (real(step) / steps) + Vec3{0.5, 0.5, 0.5};
        marks[block.index({static_cast<int>(at.x), static_cast<int>(at.y), static_cast<int>(at.z)})] |=
            bit_of(FillerStage::lines);
      }
    }
  }
}

/// Filler: a voxel is inside if what is drawn or filled so far shades it from enough of the six sides.
void fill_shadows(const Block& block, int least_shadows, Marks& marks) {
  constexpr std::uint8_t solid = bit_of(FillerStage::lines) | bit_of(FillerStage::filled);
  Marks shadows(marks.size());
  const std::array<std::ptrdiff_t, 3> strides{1, block.size[0], block.index({0, 0, 1})};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::ptrdiff_t stride = strides[axis], length = block.size[axis];
    for (std::ptrdiff_t first = 0; first < std::ssize(marks); first += stride * length) {
      for (const bool backwards : {false, true}) {
        Marks shaded(stride);
        for (std::ptrdiff_t step = 0; step < length; ++step) {
          const std::ptrdiff_t at = first + stride * (backwards ? length - 1 - step : step);
          for (std::ptrdiff_t i = 0; i < stride; ++i) {
            shadows[at + i] = static_cast<std::uint8_t>(shadows[at + i] + shaded[i]);
            shaded[i] = (marks[at + i] & solid) != 0 ? 1 : shaded[i];
          }
        }
      }
    }
  }
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (shadows[i] >= least_shadows && (marks[i] & solid) == 0) marks[i] |= bit_of(FillerStage::filled);
  }
}

std::vector<Feature> first_features(const Block& block, const Grid& grid, SearchSphere sphere,
                                    const VentricleSetup& setup, int frame, std::array<int, 8>& thresholds) {
  const bool traced =
      setup.variant == FillerVariant::traced || setup.variant == FillerVariant::traced_with_base;
  const int spherical = spherical_threshold(block, sphere);
  std::vector<Index3> places;
  if (traced) {
    thresholds = regional_thresholds(block, sphere.centre);
    if (setup.variant == FillerVariant::traced_with_base)
      places = search_sphere(block, sphere, spherical, 30);
    const Mesh model = cylinder_model(setup, frame);
    for (const Vec3& vertex : std::span(model.vertices).subspan(2)) {
      if (const auto at = grid.voxel_at(vertex); at && block.holds(*at, 4)) places.push_back(*at);
    }
  } else {
    thresholds.fill(spherical);
    places = search_sphere(block, sphere, spherical, 180);
    if (setup.variant == FillerVariant::filtered) places = dense_only(block, places);
  }
  std::vector<Feature> features;
  for (const Index3& place : places) {
    // Where the threshold has taken the wall away, the tracing stands.
    const Index3 brightest = local_maximum(block, place);
    features.push_back({block.greys[block.index(brightest)] >= thresholds[octant_of(brightest, sphere.centre)]
                            ? brightest
                            : place,
                        place[2] > sphere.centre.z + 0.6 * sphere.radius});
  }
  std::ranges::sort(features);
  features.erase(std::unique(features.begin(), features.end()), features.end());
  if (features.size() < 50)
    throw InputError(
        "The filler finds hardly a feature on the wall. Mark the apex and the base again, or use the model.");
  return features;
}

}  // namespace

Ventricle run_filler(const AxisView& view, const VentricleSetup& setup, Interval greys,
                     const Progress& progress) {
  const bool traced =
      setup.variant == FillerVariant::traced || setup.variant == FillerVariant::traced_with_base;
  if (traced && setup.traced.empty())
    throw InputError(
        "This variant starts from a tracing. Trace the wall at end-systole, on two or more apical views.");
  const Grid grid = block_grid(view);
  const int frames = view.frames();
  std::vector<Block> blocks;
  for (int frame = 0; frame < frames; ++frame) {
    progress.step(0, 3).report(frame, frames);
    blocks.push_back(block_of(view, grid, frame, greys));
  }
  const SearchSphere sphere{inverse(grid.space_from_voxel)(Vec3{0, 0, view.length_mm / 2}),
                            view.length_mm / 2 / grid.finest_mm()};
  const int start = traced ? setup.traced[0].frame : end_systole_of(blocks, sphere);
  std::array<int, 8> thresholds{};
  std::vector<std::vector<Feature>> features(frames);
  features[start] = first_features(blocks[start], grid, sphere, setup, start, thresholds);
  for (const int sense : {1, -1}) {
    for (int frame = start + sense; frame >= 0 && frame < frames; frame += sense) {
      progress.report(0.4);
      features[frame] = tracked(blocks[frame - sense], blocks[frame], features[frame - sense]);
    }
  }

  progress.report(0.7);
  Ventricle ventricle{
      {.volumes_ml = std::vector<double>(frames)},
      std::vector<VentricleFrame>(frames),
      {{{grid.size, view.space_from_axis * grid.space_from_voxel}, PixelType::uint8, frames}}};
  ventricle.stages.bytes.resize(ventricle.stages.format.bytes());
  parallel_for(frames, [&](std::size_t frame) {
    const Block& block = blocks[frame];
    Marks marks(block.greys.size());
    draw_lines(block, features[frame], marks);
    for (int pass = 0; pass < 2; ++pass) fill_shadows(block, setup.shadows, marks);
    VoxelVolume filled{{grid}, Marks(marks.size())};
    for (std::ptrdiff_t i = 0; i < std::ssize(marks); ++i) {
      filled.bytes[i] = (marks[i] & bit_of(FillerStage::filled)) != 0 ? 1 : 0;
      if (block.greys[i] >= thresholds[octant_of(block.place(i), sphere.centre)])
        marks[i] |= bit_of(FillerStage::threshold);
    }
    std::ranges::copy(marks, ventricle.stages.frame(static_cast<int>(frame)));
    const double count = real(std::ranges::count(filled.bytes, 1));
    ventricle.study.volumes_ml[frame] = count * determinant(grid.space_from_voxel) / mm3_per_ml;
    if (count > 0) ventricle.frames[frame].mesh = threshold_surface(filled, 0, {0.5}).mesh;
  });
  add_finding(
      ventricle.study,
      {"filler-method", Severity::check,
       "The filler is the thesis's method, kept for comparison. It can be off by a third; use the model for "
       "results.",
       Remedy::use_wall_model});
  if (view.unit_mm > 1.1)
    add_finding(ventricle.study,
                {"voxels-too-coarse", Severity::unusable,
                 "These voxels are too coarse for the filler's features, so its volumes mean nothing here.",
                 Remedy::use_wall_model});
  return ventricle;
}

}  // namespace cavum
