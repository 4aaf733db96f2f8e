#include "beating_shape.h"

#include <Eigen/Cholesky>

#include <map>

namespace cavum {
namespace {

constexpr int highest_degree = 11, harmonic_count = (highest_degree + 1) * (highest_degree + 1);

/// Each has a mean square of 1 over the sphere.
Eigen::MatrixXf harmonics_at(std::span<const Vec3> directions) {
  Eigen::MatrixXf basis(directions.size(), harmonic_count);
  for (Eigen::Index i = 0; i < basis.rows(); ++i) {
    const double polar = std::acos(std::clamp(directions[i].z, -1.0, 1.0)),
                 round = std::atan2(directions[i].y, directions[i].x);
    for (int l = 0; l <= highest_degree; ++l) {
      for (int m = 0; m <= l; ++m) {
        const double size = std::sph_legendre(l, m, polar) * std::sqrt((m == 0 ? 4 : 8) * pi);
        basis(i, l * l + l - m) = static_cast<float>(size * std::sin(m * round));
        basis(i, l * l + l + m) = static_cast<float>(size * std::cos(m * round));
      }
    }
  }
  return basis;
}

/// The cost of one degree's coefficients over the frames.
Eigen::MatrixXf penalty_for(int degree, int frames, double stiffness) {
  using Matrix = Eigen::MatrixXf;
  Matrix step = -Matrix::Identity(frames, frames);
  for (int frame = 0; frame < frames; ++frame) step(frame, (frame + 1) % frames) += 1;
  const Matrix bend = step.transpose() * step;
  const auto pace = static_cast<float>(square(frames / 16.0));
  const auto rough = static_cast<float>(stiffness * square(degree * (degree + 1) / 132.0) + 1e-5);
  const float changing = degree == 0 ? 0 : degree <= 2 ? 0.02F : 0.08F * static_cast<float>(degree);
  return rough * Matrix::Identity(frames, frames) + changing * pace * bend +
         0.01F * pace * pace * bend * bend;
}

}  // namespace

Mesh geodesic_sphere(int level, std::vector<std::array<std::uint32_t, 2>>* parents) {
  Mesh mesh{{{0, 0, -1}, {0, 0, 1}}, {}};
  for (std::uint32_t i = 0; i < 10; ++i) {
    const Vec2 round = unit_at(pi * i / 5) * 2;
    mesh.vertices.push_back(normalized(Vec3{round.x, round.y, i % 2 == 0 ? -1.0 : 1.0}));
    const std::uint32_t a = 2 + i, b = 2 + (i + 1) % 10, c = 2 + (i + 2) % 10;
    mesh.triangles.insert(mesh.triangles.end(),
                          {i % 2 == 0 ? Mesh::Triangle{a, c, b} : Mesh::Triangle{a, b, c},
                           i % 2 == 0 ? Mesh::Triangle{0, c, a} : Mesh::Triangle{1, a, c}});
  }
  if (parents != nullptr) parents->resize(mesh.vertices.size());
  for (; level > 0; --level) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> middles;
    const auto middle = [&](std::uint32_t a, std::uint32_t b) {
      const auto [found, added] =
          middles.try_emplace(std::minmax(a, b), static_cast<std::uint32_t>(mesh.vertices.size()));
      if (added) mesh.vertices.push_back(normalized(mesh.vertices[a] + mesh.vertices[b]));
      if (added && parents != nullptr) parents->push_back({a, b});
      return found->second;
    };
    for (const auto& [a, b, c] : std::exchange(mesh.triangles, {})) {
      const std::uint32_t ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      mesh.triangles.insert(mesh.triangles.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
    }
  }
  return mesh;
}

BeatingShape::BeatingShape(std::span<const Vec3> directions, int frames)
    : basis_(harmonics_at(directions)), coefficients_(Eigen::MatrixXf::Zero(harmonic_count, frames)) {}

Eigen::MatrixXf BeatingShape::values_at(std::span<const Vec3> directions) const {
  return harmonics_at(directions) * coefficients_;
}

// Conjugate gradients. With even weights the degrees would not mix, which makes the preconditioner.
void BeatingShape::fit(const Eigen::MatrixXf& targets, const Eigen::MatrixXf& weights, double stiffness) {
  using Matrix = Eigen::MatrixXf;
  const auto frames = static_cast<int>(targets.cols());
  const Matrix shares = weights / static_cast<float>(basis_.rows());
  std::vector<Matrix> penalties, inverses;
  for (int l = 0; l <= highest_degree; ++l) {
    Matrix even = penalties.emplace_back(penalty_for(l, frames, stiffness));
    even.diagonal() += shares.colwise().sum().transpose();
    inverses.emplace_back(even.llt().solve(Matrix::Identity(frames, frames)));
  }
  const auto by_degree = [](const std::vector<Matrix>& factors, const Matrix& x) {
    Matrix product(x.rows(), x.cols());
    for (Eigen::Index l = 0; l <= highest_degree; ++l)
      product.middleRows(l * l, 2 * l + 1) = Matrix(x.middleRows(l * l, 2 * l + 1)) * factors[l];
    return product;
  };
  const auto gathered = [&](const Matrix& values) -> Matrix {
    return basis_.transpose() * Matrix(shares.cwiseProduct(values));
  };
  const auto normal = [&](const Matrix& x) -> Matrix {
    return gathered(basis_ * x) + by_degree(penalties, x);
  };
  Matrix residual = gathered(targets) - normal(coefficients_), direction = by_degree(inverses, residual);
  float size = residual.cwiseProduct(direction).sum();
  for (int step = 0; step < 40 && size > 2e-9F * static_cast<float>(frames); ++step) {
    const Matrix pushed = normal(direction);
    const float length = size / direction.cwiseProduct(pushed).sum();
    coefficients_ += length * direction;
    residual -= length * pushed;
    const Matrix eased = by_degree(inverses, residual);
    const float next = residual.cwiseProduct(eased).sum();
    direction = eased + next / std::exchange(size, next) * direction;
  }
}

}  // namespace cavum
