#pragma once

#include <Eigen/Core>

#include "cavum/core/mesh.h"

namespace cavum {

/// A unit sphere of 10 × 4^level + 2 vertices. Those of a lower level come first, and `parents` gets, for
/// each later one, the two that it lies between.
Mesh geodesic_sphere(int level, std::vector<std::array<std::uint32_t, 2>>* parents = nullptr);

/// A function of direction and frame, in spherical harmonics. It is smooth over the sphere and round the
/// beat, and its finer detail hardly changes from frame to frame.
class BeatingShape {
 public:
  BeatingShape(std::span<const Vec3> directions, int frames);

  /// Weighted least squares. Rows are the directions and columns the frames. `stiffness` holds detail back.
  void fit(const Eigen::MatrixXf& targets, const Eigen::MatrixXf& weights, double stiffness);

  Eigen::MatrixXf values() const { return basis_ * coefficients_; }
  Eigen::MatrixXf values_at(std::span<const Vec3> directions) const;

 private:
  Eigen::MatrixXf basis_, coefficients_;
};

}  // namespace cavum
