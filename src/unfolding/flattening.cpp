#include <Eigen/LU>
#include <Eigen/SparseCholesky>

#include "net.h"

namespace cavum {
namespace {

using Layout = Eigen::Matrix2Xd;
using Sparse = Eigen::SparseMatrix<double>;

/// Tutte's embedding: with the rim on a circle and each other node amid its neighbours, every quad is convex.
Layout in_a_circle(const CutNet& net, double area_mm2) {
  const auto count = std::ssize(net.points);
  Eigen::MatrixX2d pulls = Eigen::MatrixX2d::Zero(count, 2);
  std::vector<Eigen::Triplet<double>> entries;
  net.for_corners([&](Node node, Node next, Node) {
    const auto a = static_cast<int>(node), b = static_cast<int>(next);
    entries.insert(entries.end(), {{a, a, 1}, {b, b, 1}, {a, b, -1}, {b, a, -1}});
  });
  constexpr double held = 1e12;
  for (std::size_t i = 0; i < net.rim.size(); ++i) {
    const Vec2 at = unit_at(2 * pi * real(i) / real(net.rim.size())) * std::sqrt(area_mm2 / pi);
    entries.emplace_back(net.rim[i], net.rim[i], held);
    pulls.row(net.rim[i]) << held * at.x, held * at.y;
  }
  Sparse laplacian(count, count);
  laplacian.setFromTriplets(entries.begin(), entries.end());
  return Eigen::MatrixX2d(Eigen::SimplicialLDLT<Sparse>(laplacian).solve(pulls)).transpose();
}

/// The symmetric Dirichlet energy of each quad's four corners, which grows without bound as one collapses,
/// and a barrier between parts of the rim. Each step solves a reweighted least-squares problem.
class Strain {
 public:
  explicit Strain(const CutNet& net) : net_(net) {
    net.for_corners([&](Node node, Node next, Node last) {
      const Vec3 a = net.points[next] - net.points[node], b = net.points[last] - net.points[node];
      const double length = std::max(norm(a), 0.05);
      Eigen::Matrix2d rest;
      rest << length, dot(a, b) / length, 0, std::max({norm(cross(a, b)) / length, 0.2 * norm(b), 0.05});
      Corner& corner = corners_.emplace_back(
          Corner{{node, next, last}, Eigen::Matrix<double, 2, 3>::Zero(), rest.determinant() / 4});
      corner.slopes.rightCols<2>() = rest.inverse().transpose();
      corner.slopes.col(0) = -corner.slopes.col(1) - corner.slopes.col(2);
      area_mm2 += corner.area;
    });
    gap_mm_ = 0.1 * std::sqrt(area_mm2 / real(net.quads.size()));
  }

  /// Infinite if a corner has turned over, or the rim crosses itself.
  double energy(const Layout& layout) const {
    double sum = 0;
    for (const Corner& corner : corners_) {
      const Eigen::Matrix2d map = corner.map(layout);
      if (!(map.determinant() > 0)) return HUGE_VAL;
      const double ratio = map.determinant();
      sum += corner.area * (map.squaredNorm() * (1 + 1 / square(ratio)) + area_weight * (ratio + 1 / ratio));
    }
    const bool apart =
        for_contacts(layout, [&](Node, Node, Node, Vec2 gap) { sum += square(gap_mm_ / norm(gap) - 1); });
    return apart ? sum : HUGE_VAL;
  }

  Layout step_from(const Layout& layout) {
    Layout gradient = Layout::Zero(2, layout.cols());
    const bool first = stiffness_.size() == 0;
    std::vector<Eigen::Triplet<double>> pattern;
    if (!first) stiffness_.coeffs().setZero();
    const auto add = [&](Node a, Node b, const Eigen::Matrix2d& block) {
      for (int k = 0; k < 4 && a >= b; ++k) {
        const int row = static_cast<int>(2 * a) + k % 2, column = static_cast<int>(2 * b) + k / 2;
        first ? void(pattern.emplace_back(row, column, block(k)))
              : void(stiffness_.coeffRef(row, column) += block(k));
      }
    };
    for (const Corner& corner : corners_) {
      const Eigen::Matrix2d map = corner.map(layout), unit = Eigen::Matrix2d::Identity();
      const Vec2 turn = normalized(Vec2{map(0, 0) + map(1, 1), map(1, 0) - map(0, 1)});
      Eigen::Matrix2d rotation;
      rotation << turn.x, -turn.y, turn.y, turn.x;
      // Each stretch s weighs (s - 1 / s³) / (s - 1).
      const Eigen::Matrix2d shrink = rotation * map.inverse(),
                            weight = corner.area * (unit + shrink) * (unit + shrink * shrink);
      const double ratio = map.determinant(), of_area = corner.area * area_weight;
      const Eigen::Matrix<double, 2, 3> growth = ratio * map.inverse().transpose() * corner.slopes;
      for (int i = 0; i < 3; ++i) {
        gradient.col(corner.nodes[i]) += weight * (map - rotation) * corner.slopes.col(i) +
                                         growth.col(i) * (of_area * (1 - 1 / square(ratio)) / 2);
        for (int j = 0; j < 3; ++j) {
          add(corner.nodes[i], corner.nodes[j],
              weight * corner.slopes.col(i).dot(corner.slopes.col(j)) +
                  growth.col(i) * growth.col(j).transpose() * (of_area / (ratio * ratio * ratio)));
        }
      }
    }
    for_contacts(layout, [&](Node node, Node from, Node to, Vec2 gap) {
      const Eigen::Vector2d slope = Eigen::Vector2d(gap.x, gap.y) * (-gap_mm_ / std::pow(norm(gap), 3));
      for (const auto& [end, share] : {std::pair(node, 1.0), {from, -0.5}, {to, -0.5}}) {
        gradient.col(end) += slope * (share * (gap_mm_ / norm(gap) - 1));
        add(end, end, 2 * slope * slope.transpose());
      }
    });
    add(net_.anchor, net_.anchor, Eigen::Matrix2d::Identity());
    if (first) {
      stiffness_.resize(layout.size(), layout.size());
      stiffness_.setFromTriplets(pattern.begin(), pattern.end());
      solver_.analyzePattern(stiffness_);
    }
    solver_.factorize(stiffness_);
    return Eigen::VectorXd(solver_.solve(-gradient.reshaped())).reshaped(2, layout.cols());
  }

  double area_mm2 = 0;

 private:
  /// Without this further cost, a saddle such as the lesser curvature swells to nearly twice its area.
  static constexpr double area_weight = 5;

  struct Corner {
    std::array<Node, 3> nodes;
    Eigen::Matrix<double, 2, 3> slopes;
    double area;
    Eigen::Matrix2d map(const Layout& layout) const {
      return layout.col(nodes[0]) * slopes.col(0).transpose() +
             layout.col(nodes[1]) * slopes.col(1).transpose() +
             layout.col(nodes[2]) * slopes.col(2).transpose();
    }
  };

  /// Visits each node of the rim that is near another of its edges. False if two edges cross.
  template <class Visit>
  bool for_contacts(const Layout& layout, const Visit& visit) const {
    const std::size_t count = net_.rim.size();
    std::vector<Vec2> rim(count + 1);
    for (std::size_t i = 0; i <= count; ++i)
      rim[i] = {layout(0, net_.rim[i % count]), layout(1, net_.rim[i % count])};
    double longest = 0;
    for (std::size_t i = 0; i < count; ++i) longest = std::max(longest, distance(rim[i], rim[i + 1]));
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        if (squared_norm(rim[i] - rim[j]) > square(2 * longest) || j == i || (j + 1) % count == i) continue;
        const Vec2 edge = rim[j + 1] - rim[j], own = rim[i + 1] - rim[i], off = rim[i] - rim[j];
        if ((i + 1) % count != j && cross(edge, off) * cross(edge, off + own) < 0 &&
            cross(own, off) * cross(own, off - edge) < 0)
          return false;
        if (const Vec2 gap = off - edge * std::clamp(dot(off, edge) / squared_norm(edge), 0.0, 1.0);
            norm(gap) < gap_mm_)
          visit(net_.rim[i], net_.rim[j], net_.rim[(j + 1) % count], gap);
      }
    }
    return true;
  }

  const CutNet& net_;
  std::vector<Corner> corners_;
  double gap_mm_ = 0;
  Sparse stiffness_;
  Eigen::SimplicialLDLT<Sparse> solver_;
};

}  // namespace

std::vector<Vec2> laid_flat(const CutNet& net, const Progress& progress) {
  constexpr int most_steps = 150;
  Strain strain(net);
  Layout layout = in_a_circle(net, strain.area_mm2);
  double energy = strain.energy(layout);
  if (!std::isfinite(energy))
    throw InputError(
        "The wall cannot be laid flat from this cut. Draw it from one end of the stomach to the other.");
  for (int round = 0, idle = 0; round < most_steps && idle < 3; ++round) {
    progress.report(1 - std::exp(-round / 25.0));
    const Layout step = strain.step_from(layout);
    // Far from the end, a step of several times the length does best.
    std::pair best(energy, 0.0);
    for (int halvings = -3; halvings < 25; ++halvings) {
      const double length = std::ldexp(1.4, -halvings), tried = strain.energy(layout + length * step);
      if (best.second > 0 && tried >= best.first) break;
      best = std::min(best, {tried, length});
    }
    if (best.second > 0) layout += best.second * step;
    idle = std::exchange(energy, best.first) - best.first < 2e-4 * strain.area_mm2 ? idle + 1 : 0;
  }
  const Eigen::Vector2d along = layout.col(net.last_end) - layout.col(net.first_end);
  const Vec2 down = along.norm() > 1e-6 ? normalized(Vec2{along.x(), along.y()}) : Vec2{0, 1};
  std::vector<Vec2> flat(net.points.size());
  for (Eigen::Index i = 0; i < layout.cols(); ++i)
    flat[i] = {cross({layout(0, i), layout(1, i)}, down), dot({layout(0, i), layout(1, i)}, down)};
  const Vec2 corner = extent(flat).first;
  for (Vec2& point : flat) point = point - corner;
  return flat;
}

}  // namespace cavum
