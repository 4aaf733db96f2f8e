#include "cavum/reconstruction/threshold.h"

#include <fmt/core.h>
#include <vtkFlyingEdges3D.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPolyData.h>

#include "cavum/core/random.h"
#include "lattice.h"

namespace cavum {
namespace {

enum Part : std::uint8_t { nothing, outside, candidate, inside };

void flood(std::vector<std::uint8_t>& parts, const Lattice& lattice, std::ptrdiff_t seed) {
  std::vector<std::ptrdiff_t> front{seed}, next;
  for (parts[seed] = inside; !front.empty(); front = std::exchange(next, {})) {
    for (const std::ptrdiff_t n : front) {
      for (const std::ptrdiff_t step : lattice.steps()) {
        for (const std::ptrdiff_t other : {n - step, n + step}) {
          if (parts[other] != candidate) continue;
          parts[other] = inside;
          next.push_back(other);
        }
      }
    }
  }
}

Mesh zero_level(vtkImageData* field, const Transform& space_from_node) {
  vtkNew<vtkFlyingEdges3D> contour;
  contour->SetInputData(field);
  contour->SetValue(0, 0);
  contour->ComputeNormalsOff();
  contour->ComputeScalarsOff();
  contour->Update();
  vtkPolyData& surface = *contour->GetOutput();
  Mesh mesh;
  mesh.vertices.resize(surface.GetNumberOfPoints());
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
    const double* p = surface.GetPoint(static_cast<vtkIdType>(i));
    mesh.vertices[i] = space_from_node(Vec3{p[0], p[1], p[2]});
  }
  mesh.triangles.resize(surface.GetNumberOfPolys());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    vtkIdType count = 0;
    const vtkIdType* corners = nullptr;
    surface.GetPolys()->GetCellAtId(static_cast<vtkIdType>(i), count, corners);
    std::transform(corners, corners + 3, mesh.triangles[i].begin(),
                   [](vtkIdType id) { return static_cast<std::uint32_t>(id); });
  }
  if (volume_ml(mesh) < 0) turn_inside_out(mesh);
  return mesh;
}

}  // namespace

double natural_threshold(const VoxelVolume& volume, int frame) {
  std::vector<float> values;
  Random random(1);
  for (int n = 0; n < 60'000; ++n) {
    const std::size_t at = random.bits() % volume.grid().voxels();
    if (volume.covers(at))
      load_samples(volume.frame(frame) + at * bytes_per_sample(volume.format.type), volume.format.type, 1,
                   {&values.emplace_back(), 1});
  }
  std::ranges::sort(values);
  double total = 0, below = 0, best = 0, threshold = values.empty() ? 0 : values[0];
  for (const float value : values) total += value;
  for (std::size_t i = 1; i < values.size(); ++i) {
    below += values[i - 1];
    const double dark = below / real(i), bright = (total - below) / real(values.size() - i);
    const double between = real(i) * real(values.size() - i) * square(bright - dark);
    if (between > best) std::tie(best, threshold) = std::pair(between, (dark + bright) / 2);
  }
  return threshold;
}

ThresholdSurface threshold_surface(const VoxelVolume& volume, int frame, const ThresholdChoice& choice) {
  const Grid& grid = volume.grid();
  const Lattice lattice(grid);
  vtkNew<vtkImageData> image;
  image->SetDimensions(grid.size[0] + 2, grid.size[1] + 2, grid.size[2] + 2);
  image->AllocateScalars(VTK_FLOAT, 1);
  const std::span field(static_cast<float*>(image->GetScalarPointer()), lattice.count);
  std::vector<std::uint8_t> parts(lattice.count, nothing);
  const auto level = static_cast<float>(choice.level);
  lattice.for_each_row([&](std::ptrdiff_t first, int y, int z) {
    const std::size_t voxel = grid.index(0, y, z);
    load_samples(volume.frame(frame) + voxel * bytes_per_sample(volume.format.type), volume.format.type, 1,
                 field.subspan(first, grid.size[0]));
    for (int x = 0; x < grid.size[0]; ++x) {
      float& excess = field[first + x];
      excess = choice.side == Side::brighter ? excess - level : level - excess;
      if (volume.covers(voxel + x))
        parts[first + x] = excess <= 0 ? outside : choice.seed_mm ? candidate : inside;
    }
  });
  const char* side = choice.side == Side::brighter ? "brighter" : "darker";
  if (choice.seed_mm) {
    const auto at = grid.voxel_at(*choice.seed_mm);
    const std::ptrdiff_t seed = at ? lattice.node((*at)[0], (*at)[1], (*at)[2]) : 0;
    if (parts[seed] == nothing)
      throw InputError("The point lies outside what was scanned. Choose one in the organ.");
    if (parts[seed] != candidate)
      throw InputError(fmt::format("The point is not {} than {:g}. Move it, or change the threshold.", side,
                                   choice.level));
    flood(parts, lattice, seed);
  }

  // Where the region ends for want of data, its surface lies half a voxel out.
  double members = 0, faces = 0, open_faces = 0;
  for (std::ptrdiff_t n = 0; n < lattice.count; ++n) {
    if (parts[n] != inside) field[n] = parts[n] == outside ? std::min(field[n], -1e-6F) : -1e-6F;
  }
  for (std::ptrdiff_t n = 0; n < lattice.count; ++n) {
    if (parts[n] != inside) continue;
    members += 1;
    for (const std::ptrdiff_t step : lattice.steps()) {
      for (const std::ptrdiff_t other : {n - step, n + step}) {
        faces += parts[other] != inside ? 1 : 0;
        if (parts[other] != nothing) continue;
        open_faces += 1;
        field[other] = -field[n];
      }
    }
  }
  if (members == 0)
    throw InputError(fmt::format("No voxel is {} than {:g}. Change the threshold.", side, choice.level));
  if (faces > 6e6)
    throw InputError("At this threshold the surface is mostly speckle. Change it, or choose one part.");

  ThresholdSurface surface{zero_level(image, grid.space_from_voxel * translation({-1, -1, -1}))};
  surface.volume_ml = volume_ml(surface.mesh);
  // A ball that is cut off over this share of its surface has lost about 3 % of its volume.
  constexpr double most_open_share = 0.1;
  if (open_faces > 0) {
    add_finding(
        surface,
        {"region-cut-off", open_faces > most_open_share * faces ? Severity::unusable : Severity::check,
         fmt::format(
             "The region is cut off by the edge of what was scanned, over {:.2g} % of its surface. It has "
             "leaked, or lacks a part.",
             std::min(99.0, 100 * open_faces / faces))});
  }
  return surface;
}

}  // namespace cavum
