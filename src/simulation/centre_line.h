#pragma once

#include "cavum/core/mesh.h"

namespace cavum {

/// A smooth line through a closed mesh, from its wide end at 0 to its narrow end at 1.
class CentreLine {
 public:
  explicit CentreLine(const Mesh& mesh);

  Vec3 operator()(double t) const;
  Vec3 direction(double t) const { return normalized((*this)(t + 0.02) - (*this)(t - 0.02)); }

  /// Where along the line a vertex of the mesh belongs.
  double place_of(std::size_t vertex) const { return places_[vertex]; }

 private:
  std::vector<Vec3> points_;
  std::vector<double> places_;
};

}  // namespace cavum
