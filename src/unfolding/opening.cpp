#include <Eigen/SparseCholesky>

#include "net.h"

namespace cavum {
namespace {

/// For each node, the turn that takes its flat surroundings to those in the body.
std::vector<Transform> turns_of(const CutNet& net, std::span<const Vec2> flat) {
  std::vector<Transform> turns(flat.size());
  std::vector<Vec3> along_x(flat.size());
  net.for_corners([&](Node node, Node next, Node last) {
    for (const Node other : {next, last}) {
      const Vec3 edge = net.points[other] - net.points[node];
      along_x[node] +=
          edge * (flat[other] - flat[node]).x + cross(edge, net.normals[node]) * (flat[other] - flat[node]).y;
    }
  });
  for (std::size_t i = 0; i < turns.size(); ++i) {
    const Vec3 y = normalized(cross(net.normals[i], along_x[i]));
    turns[i] = {cross(y, net.normals[i]), y, net.normals[i], {}};
  }
  return turns;
}

/// From the anchor outwards: each node, with its neighbours that came before it.
std::vector<std::pair<Node, std::vector<Node>>> outward_order(const CutNet& net) {
  std::vector<std::vector<Node>> neighbours(net.points.size());
  net.for_corners([&](Node node, Node next, Node last) {
    neighbours[node].insert(neighbours[node].end(), {next, last});
  });
  std::vector<std::pair<Node, std::vector<Node>>> order{{net.anchor, {}}};
  std::vector<std::size_t> places(neighbours.size(), neighbours.size());
  places[net.anchor] = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (const Node next : neighbours[order[i].first]) {
      if (places[next] < i) order[i].second.push_back(next);
      if (places[next] < neighbours.size()) continue;
      places[next] = order.size();
      order.push_back({next, {}});
    }
  }
  return order;
}

}  // namespace

// The bend between neighbours is eased, which unrolls the wall where moving points straight would crush it.
std::vector<std::vector<Vec3>> opening_of(const CutNet& net, std::span<const Vec2> flat, int steps,
                                          Transform& space_from_flat) {
  const auto count = std::ssize(flat);
  const std::vector<Transform> turns = turns_of(net, flat);
  std::vector<Transform> back(turns.size());
  std::ranges::transform(turns, back.begin(), [](const Transform& turn) { return inverse(turn); });
  space_from_flat = translation(net.points[net.anchor]) * turns[net.anchor] *
                    translation({-flat[net.anchor].x, -flat[net.anchor].y, 0});
  const auto order = outward_order(net);
  std::vector<Eigen::Triplet<double>> entries{
      {static_cast<int>(net.anchor), static_cast<int>(net.anchor), 1}};
  for (const auto& [node, earlier] : order) {
    const auto a = static_cast<int>(node);
    for (const Node other : earlier)
      entries.insert(entries.end(), {{a, a, 1},
                                     {static_cast<int>(other), static_cast<int>(other), 1},
                                     {a, static_cast<int>(other), -1},
                                     {static_cast<int>(other), a, -1}});
  }
  Eigen::SparseMatrix<double> laplacian(count, count);
  laplacian.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver(laplacian);

  std::vector<std::vector<Vec3>> shapes(steps + 1, net.points);
  for (int step = 1; step <= steps; ++step) {
    const double share = real(step) / steps;
    std::vector<Transform> eased = turns;
    Eigen::MatrixX3d pulls = Eigen::MatrixX3d::Zero(count, 3);
    for (const auto& [node, earlier] : std::span(order).subspan(1)) {
      Transform sum = scaling({});
      for (const Node other : earlier) {
        const Transform turn =
            eased[other] * rotation(rotation_vector(back[other] * turns[node]) * (1 - share));
        sum = {sum.x + turn.x, sum.y + turn.y, sum.z + turn.z, {}};
      }
      eased[node] = made_rigid(sum);
      for (const Node other : earlier) {
        const Vec2 laid = flat[node] - flat[other];
        const Vec3 edge = eased[other](
            lerp(back[other](net.points[node] - net.points[other]), Vec3{laid.x, laid.y, 0}, share));
        pulls.row(node) += Eigen::RowVector3d(edge.x, edge.y, edge.z);
        pulls.row(other) -= Eigen::RowVector3d(edge.x, edge.y, edge.z);
      }
    }
    const Eigen::MatrixX3d solved = solver.solve(pulls);
    for (Eigen::Index i = 0; i < count; ++i)
      shapes[step][i] = net.points[net.anchor] + Vec3{solved(i, 0), solved(i, 1), solved(i, 2)};
  }
  return shapes;
}

}  // namespace cavum
