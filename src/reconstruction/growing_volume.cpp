#include "cavum/reconstruction/growing_volume.h"

#include "cavum/core/grid_plan.h"
#include "paste.h"

namespace cavum {

struct GrowingVolume::State {
  /// Makes room for `needed` and a margin. Past a limit of voxels they double in size.
  void grow(Box needed, double spacing_mm) {
    constexpr double most_voxels = 2.5e6, margin_voxels = 12;
    const Grid old = lattice.grid;
    if (old.voxels() > 0) spacing_mm = old.finest_mm();
    const Vec3 margin = Vec3{1, 1, 1} * (margin_voxels * spacing_mm);
    needed = {needed.low - margin, needed.high + margin};
    if (old.voxels() > 0) {
      needed = bounds(std::array{needed.low, needed.high, old.position(0, 0, 0),
                                 old.position(old.size[0] - 1, old.size[1] - 1, old.size[2] - 1)});
    }
    const Vec3 span = needed.size();
    while (span.x * span.y * span.z > most_voxels * std::pow(spacing_mm, 3)) spacing_mm *= 2;
    // Nodes stay on multiples of the spacing, so the old sums move without resampling.
    for (std::size_t a = 0; a < 3; ++a)
      needed.low[a] = std::floor(needed.low[a] / spacing_mm + 1e-6) * spacing_mm;
    const Lattice larger(grid_over(needed, Vec3{1, 1, 1} * spacing_mm, 20));
    std::vector<Node> moved(larger.count);
    const Transform new_from_old = inverse(larger.grid.space_from_voxel) * old.space_from_voxel;
    for (int line = 0; line < old.size[1] * old.size[2]; ++line) {
      for (int x = 0, y = line % old.size[1], z = line / old.size[1]; x < old.size[0]; ++x) {
        const Node node = sums[lattice.node(x, y, z)];
        if (node.weight == 0) continue;
        const Vec3 at = new_from_old(Vec3{real(x), real(y), real(z)}) + Vec3{0.25, 0.25, 0.25};
        Node& to = moved[larger.node(static_cast<int>(at.x), static_cast<int>(at.y), static_cast<int>(at.z))];
        to = {to.value + node.value, to.weight + node.weight};
      }
    }
    lattice = larger;
    sums = std::move(moved);
  }

  Lattice lattice{Grid{}};
  std::vector<Node> sums;
  Vec3 first_mm;
  ImageFormat format;
  EchoRegion region;
  Footprint footprint;
};

GrowingVolume::GrowingVolume() : state_(std::make_unique<State>()) {}

GrowingVolume::~GrowingVolume() = default;

void GrowingVolume::add(const Image& picture, const EchoRegion& region, const Transform& space_from_image) {
  State& state = *state_;
  if (state.format != picture.format || state.region != region)
    state.footprint = footprint_of(state.format = picture.format, state.region = region);
  if (state.sums.empty()) state.first_mm = space_from_image.origin;
  if (state.footprint.runs.empty() || !(distance(space_from_image.origin, state.first_mm) < 1000)) return;
  std::vector<Vec3> corners(state.footprint.hull_px.size());
  std::ranges::transform(state.footprint.hull_px, corners.begin(), space_from_image);
  const Box box = bounds(corners);
  if (!state.lattice.grid.voxel_at(box.low) || !state.lattice.grid.voxel_at(box.high))
    state.grow(box, std::max(norm(box.size()) / 130, 2 * norm(space_from_image.y)));
  paste_linear(std::array{PlacedPicture{picture, space_from_image, &state.footprint}}, state.lattice,
               state.sums);
}

VoxelVolume GrowingVolume::snapshot() const {
  if (state_->sums.empty()) return {};
  Evidence evidence = evidence_from(state_->lattice, state_->sums);
  fill_gaps(evidence, 3 * evidence.lattice.grid.finest_mm());
  return volume_of(evidence, state_->format.type, [&](std::ptrdiff_t n) { return evidence.nodes[n].value; });
}

}  // namespace cavum
