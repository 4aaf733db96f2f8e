#pragma once

#include "cavum/core/mesh.h"
#include "cavum/core/voxels.h"

namespace cavum {

struct HeartOptions {
  double edv_ml = 120, ef_percent = 60;
  double roundness = 0.55;     ///< The cavity's width over its length.
  std::optional<Mesh> cavity;  ///< Instead of that shape. It is scaled to the volume.
  double tilt_deg = 4;         ///< Of the long axis from the probe's.
  double dropout = 0;          ///< The share of the wall's round in which a patch gives no echo.
  double contrast_db = 20;     ///< Of the muscle over the blood.
  bool balloon = false;        ///< A still bag of water in water.
  std::uint64_t seed = 1;
};

/// Names for some hearts that differ as patients' do.
enum class HeartKind { normal, dilated, tilted, weak, balloon };
template <>
struct EnumNames<HeartKind> {
  static constexpr std::array names{"normal", "dilated", "tilted", "weak", "balloon"};
};
HeartOptions heart_options(HeartKind kind);

/// A beating left ventricle under a probe at the origin that looks along z. It has a wall that thickens,
/// trabeculae and papillary muscles, which count as cavity, a valve that opens, an atrium and a right
/// ventricle.
class Heart {
 public:
  explicit Heart(const HeartOptions& options = {});

  /// Its state at one moment.
  struct Moment {
    Transform rest_from_space;  ///< To where the tissue is at end-diastole, with the apex at the origin.
    double narrowing, valve_echo;
  };
  /// Phase 0 is end-diastole, and 3/8 end-systole. An ectopic beat is weaker, and swings aside.
  Moment at(double phase, bool ectopic = false) const;

  struct Echo {
    double amplitude;
    Vec3 tissue_mm;  ///< Speckle that is fixed to this moves with the tissue.
    bool blood;
  };
  Echo echo(Vec3 point, const Moment& moment) const;

  Mesh cavity(double phase) const;
  double true_ml(double phase) const;
  Vec3 apex(double phase) const;
  Vec3 base(double phase) const;
  /// Reaches a little beyond the valve.
  double depth_mm() const;

 private:
  double distance_at(Vec3 rest) const;

  HeartOptions options_;
  double blood_ = 0;  ///< Its echo, where muscle's is 1.
  Mesh rest_;
  Vec3 base_;
  Transform space_from_heart_;
  double radius_mm_ = 0, dropout_rad_ = 0;
  Grid grid_;
  std::vector<float> distances_;  ///< From the cavity's surface, negative inside.
};

/// A scanner's grey value for this power of echo.
float echo_grey(float power);

/// A 4D echo of a cone of 90 degrees, as a matrix probe gives it, with speckle and a point spread of about a
/// mm.
VoxelVolume simulate_echo_volume(const Heart& heart, int frames, double spacing_mm, std::uint64_t seed = 1);

}  // namespace cavum
