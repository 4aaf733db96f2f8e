#include "ffd.h"

#include <Eigen/Cholesky>

#include "cavum/core/levenberg_marquardt.h"
#include "cavum/core/point_index.h"
#include "distance_map.h"

namespace cavum {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr std::size_t target_points = 600, template_points = 400;

/// Vertices move by `basis` * D, where D has a row of x, y and z for each control point.
/// The regularisation is the sum over `links` of the squared length of `rest` + `links` * D.
struct Deformation {
  MatrixXd basis, links, rest;
};

/// Equation 5.12. Its links resist all but the shift, slightly, since the fit may start far off.
Deformation affine_deformation(const Mesh& mesh) {
  const Transform local_from_space = inverse(principal_frame(mesh.vertices));
  const Vec3 size = bounds(mesh.vertices, local_from_space).size();
  Deformation affine{MatrixXd(std::ssize(mesh.vertices), 4), MatrixXd::Identity(3, 4), MatrixXd::Zero(3, 3)};
  for (Index v = 0; v < affine.basis.rows(); ++v) {
    const Vec3 p = local_from_space(mesh.vertices[v]);
    affine.basis.row(v) << p.x / size.x, p.y / size.y, p.z / size.z, 1;
  }
  return affine;
}

VectorXd bernstein(Index count, double t) {
  VectorXd values = VectorXd::Unit(count, 0);
  for (Index degree = 1; degree < count; ++degree) {
    for (Index i = degree; i >= 0; --i) values[i] = values[i] * (1 - t) + (i > 0 ? values[i - 1] * t : 0);
  }
  return values;
}

/// Equations 5.7 and 5.10, on the mesh's own bounding box.
Deformation lattice_deformation(const Mesh& mesh, const FfdSettings& settings) {
  const Transform frame = principal_frame(mesh.vertices), local_from_space = inverse(frame);
  const Box box = bounds(mesh.vertices, local_from_space);
  const Index n = settings.lattice, nodes = n * n * n, links = 3 * n * n * (n - 1);
  Deformation lattice{MatrixXd(std::ssize(mesh.vertices), nodes), MatrixXd::Zero(links, nodes),
                      MatrixXd::Zero(links, 3)};
  for (Index v = 0; v < lattice.basis.rows(); ++v) {
    const Vec3 p = local_from_space(mesh.vertices[v]) - box.low;
    const VectorXd s = bernstein(n, p.x / box.size().x), t = bernstein(n, p.y / box.size().y),
                   u = bernstein(n, p.z / box.size().z);
    for (Index i = 0; i < nodes; ++i) lattice.basis(v, i) = s[i % n] * t[i / n % n] * u[i / n / n];
  }
  Index link = 0, stride = 1;
  for (const Vec3& side : {frame.x * box.size().x, frame.y * box.size().y, frame.z * box.size().z}) {
    const Vec3 edge = settings.form == FfdForm::published ? side / real(n - 1) : Vec3{};
    for (Index i = 0; i < nodes; ++i) {
      if (i / stride % n == n - 1) continue;
      lattice.links(link, i) = -1;
      lattice.links(link, i + stride) = 1;
      lattice.rest.row(link++) << edge.x, edge.y, edge.z;
    }
    stride *= n;
  }
  return lattice;
}

/// One term of the cost: a distance, and how it changes as one vertex moves.
struct Residual {
  std::size_t vertex;
  double distance_mm;
  Vec3 gradient;
};

/// The smooth surface that a mesh stands for, near one vertex.
struct Cap {
  Vec3 normal;
  double curvature = 0;  ///< Per mm.
  double sag_mm = 0;     ///< How far the flat triangles lie below it, on average.
};

std::vector<Cap> caps_of(const Mesh& mesh) {
  const std::vector<Vec3> areas = vertex_areas(mesh);
  std::vector<Cap> caps(areas.size());
  for (std::size_t v = 0; v < caps.size(); ++v) caps[v].normal = normalized(areas[v]);
  std::vector<double> bends(caps.size()), lengths(caps.size(), 1e-12), edges(caps.size(), 1e-12);
  for (const auto& triangle : mesh.triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      const std::uint32_t a = triangle[i], b = triangle[(i + 1) % 3];
      const Vec3 edge = mesh.vertices[a] - mesh.vertices[b];
      bends[a] += dot(caps[a].normal - caps[b].normal, edge);
      lengths[a] += squared_norm(edge);
      edges[a] += 1;
    }
  }
  for (std::size_t v = 0; v < caps.size(); ++v) {
    caps[v].curvature = bends[v] / lengths[v];
    caps[v].sag_mm = bends[v] / edges[v] / 8;
  }
  return caps;
}

struct Target {
  std::vector<Vec3> points;
  DistanceMap map;
  double reach_mm;
  FfdForm form;

  std::vector<Residual> residuals(const Mesh& mesh) const {
    std::vector<Residual> terms;
    // Pulling all of the template to sparse outlines gathers it on them, so the corrected form pulls only
    // on what has strayed beyond their reach.
    const double slack_mm = form == FfdForm::published ? 0 : reach_mm;
    for (std::size_t i = 0; i < template_points; ++i) {
      const std::size_t v = i * mesh.vertices.size() / template_points;
      const double stray_mm = map(mesh.vertices[v]) - slack_mm;
      if (stray_mm > 0) terms.push_back({v, stray_mm, map.gradient(mesh.vertices[v])});
    }
    if (form == FfdForm::published) return terms;
    const PointIndex vertices(mesh.vertices);
    const std::vector<Cap> caps = caps_of(mesh);
    for (const Vec3& point : points) {
      const std::size_t v = vertices.nearest(point).index;
      const Vec3 offset = mesh.vertices[v] - point;
      const auto& [normal, curvature, sag_mm] = caps[v];
      const double drop_mm = sag_mm + curvature * std::min(squared_norm(cross(offset, normal)), 25.0) / 2;
      terms.push_back({v, dot(offset, normal) - drop_mm, normal});
    }
    return terms;
  }
};

struct State {
  MatrixXd moves;
  Mesh mesh;
  std::vector<Residual> terms;
  double cost = 0;
};

/// The Gauss-Newton Hessian and the gradient of half the cost (equations 5.19 and 5.25).
std::pair<MatrixXd, VectorXd> derivatives(const State& state, const Deformation& model, double stiffness) {
  const Index nodes = model.basis.cols(), rows = std::ssize(state.terms);
  Eigen::MatrixXf jacobian(rows, 3 * nodes);  // single precision halves the time of the product below
  Eigen::VectorXf distances(rows);
  for (Index r = 0; r < rows; ++r) {
    const Residual& term = state.terms[r];
    distances[r] = static_cast<float>(term.distance_mm);
    for (Index a = 0; a < 3; ++a) {
      jacobian.row(r).segment(a * nodes, nodes) =
          (model.basis.row(static_cast<Index>(term.vertex)) * term.gradient[a]).cast<float>();
    }
  }
  Eigen::MatrixXf product = Eigen::MatrixXf::Zero(3 * nodes, 3 * nodes);
  product.selfadjointView<Eigen::Lower>().rankUpdate(jacobian.transpose());
  MatrixXd hessian = product.cast<double>();
  VectorXd gradient = (jacobian.transpose() * distances).cast<double>();
  const MatrixXd springs = stiffness * model.links.transpose() * model.links;
  for (Index a = 0; a < 3; ++a) hessian.block(a * nodes, a * nodes, nodes, nodes) += springs;
  const MatrixXd pull = stiffness * model.links.transpose() * (model.rest + model.links * state.moves);
  return {hessian, gradient + pull.reshaped()};
}

/// Section 5.4. It stops after `most_steps`, or once steps have five times gained less than 1 %.
Mesh minimise(const Mesh& start, const Target& target, const Deformation& model, double stiffness,
              int most_steps, const Progress& progress) {
  const auto state_at = [&](const MatrixXd& moves) {
    State state{moves, start};
    const MatrixXd shifts = model.basis * moves;
    for (Index v = 0; v < shifts.rows(); ++v)
      state.mesh.vertices[v] += {shifts(v, 0), shifts(v, 1), shifts(v, 2)};
    state.terms = target.residuals(state.mesh);
    state.cost = stiffness * (model.rest + model.links * moves).squaredNorm();
    for (const Residual& term : state.terms) state.cost += square(term.distance_mm);
    return state;
  };
  int steps = 0, stalls = 0;
  const auto linearise = [&](const State& state) {
    progress.report(real(steps++) / most_steps);
    return derivatives(state, model, stiffness);
  };
  const auto moved = [&](const State& state, const VectorXd& change) {
    return state_at(state.moves + change.reshaped(state.moves.rows(), 3));
  };
  const auto judge = [&](double cost, double trial_cost) {
    stalls = trial_cost < 0.99 * cost ? 0 : stalls + 1;
    return stalls < 5 ? Descent::go_on : Descent::stop;
  };
  return levenberg_marquardt(state_at(MatrixXd::Zero(model.basis.cols(), 3)), 1e-3, most_steps, linearise,
                             moved, judge)
      .mesh;
}

}  // namespace

Mesh deform_onto(Mesh mesh, std::span<const Section> sections, double reach_mm, const FfdSettings& settings,
                 const Progress& progress) {
  const Target target{positions(sample_walls(sections, target_points)),
                      DistanceMap(positions(sample_walls(sections, 4000))), reach_mm, settings.form};
  const bool published = settings.form == FfdForm::published;
  mesh = minimise(mesh, target, affine_deformation(mesh), published ? 0 : 0.1, 10, {});
  const Deformation lattice = lattice_deformation(mesh, settings);
  if (published) return minimise(mesh, target, lattice, settings.stiffness, 10, progress);
  // A stiff lattice first finds which part of the wall belongs to which outline.
  mesh = minimise(mesh, target, lattice, settings.stiffness * 300, 4, progress.step(0, 2));
  return minimise(mesh, target, lattice_deformation(mesh, settings), settings.stiffness * 10, 6,
                  progress.step(1, 2));
}

}  // namespace cavum
