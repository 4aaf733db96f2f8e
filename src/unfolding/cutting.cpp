#include <Eigen/SparseCholesky>

#include <map>
#include <numeric>
#include <queue>
#include <set>

#include "cavum/core/point_index.h"
#include "net.h"

namespace cavum {
namespace {

using NodeLine = std::vector<Node>;
using NodeValues = std::vector<double>;

Node highest(const NodeValues& values) {
  return static_cast<Node>(std::ranges::max_element(values) - values.begin());
}

class Groups {
 public:
  explicit Groups(std::size_t count) : leaders_(count) { std::iota(leaders_.begin(), leaders_.end(), 0); }
  std::size_t leader(std::size_t member) {
    while (leaders_[member] != member) member = leaders_[member] = leaders_[leaders_[member]];
    return member;
  }
  /// False if they were together already.
  bool join(std::size_t a, std::size_t b) {
    const std::size_t first = leader(a), second = leader(b);
    leaders_[first] = second;
    return first != second;
  }

 private:
  std::vector<std::size_t> leaders_;
};

/// Ways over a closed net.
class Ways {
 public:
  explicit Ways(const Net& net) : net_(net), edges_(net.points.size()), across_(net.points.size()) {
    for (const Quad& quad : net.quads) {
      for (std::size_t i = 0; i < 4; ++i) {
        edges_[quad[i]].push_back(quad[(i + 1) % 4]);
        across_[quad[i]].insert(across_[quad[i]].end(), {quad[(i + 1) % 4], quad[(i + 2) % 4]});
      }
    }
    // Steps over two quads give more directions, and so truer distances.
    const std::vector<NodeLine> near = across_;
    for (std::size_t node = 0; node < near.size(); ++node) {
      std::set<Node> reached(near[node].begin(), near[node].end());
      for (const Node next : near[node]) reached.insert(near[next].begin(), near[next].end());
      across_[node].assign(reached.begin(), reached.end());
    }
  }

  NodeValues distances(const NodeLine& from) const {
    return search(across_, from, NodeValues(edges_.size(), 1)).first;
  }

  /// Along edges, where `tolls` make each mm dearer. It begins at `to`.
  NodeLine cheapest(const NodeLine& from, Node to, const NodeValues& tolls) const {
    const std::vector<Node> before = search(edges_, from, tolls).second;
    NodeLine line{to};
    while (before[line.back()] != line.back()) line.push_back(before[line.back()]);
    return line;
  }

  /// Many ways along edges are about as short, so this keeps to the straight one.
  NodeLine straight(const NodeLine& from, Node to) const {
    NodeValues tolls = distances(from);
    const NodeValues back = distances({to});
    const double least = tolls[to];
    for (std::size_t i = 0; i < tolls.size(); ++i) tolls[i] += 1 + back[i] - least;
    return cheapest(from, to, tolls);
  }

 private:
  std::pair<NodeValues, std::vector<Node>> search(const std::vector<NodeLine>& links, const NodeLine& from,
                                                  const NodeValues& tolls) const {
    NodeValues costs(links.size(), HUGE_VAL);
    std::vector<Node> before(links.size());
    std::priority_queue<std::pair<double, Node>> waiting;
    const auto reach = [&](Node node, Node via, double cost) {
      if (cost >= costs[node]) return;
      costs[node] = cost;
      before[node] = via;
      waiting.emplace(-cost, node);
    };
    for (const Node node : from) reach(node, node, 0);
    while (!waiting.empty()) {
      const Node node = waiting.top().second;
      waiting.pop();
      for (const Node next : links[node])
        reach(next, node, costs[node] + 1e-6 + distance(net_.points[node], net_.points[next]) * tolls[next]);
    }
    return {costs, before};
  }

  const Net& net_;
  std::vector<NodeLine> edges_, across_;
};

/// The shortest way between the two ends is the lesser curvature, and the greater keeps as far from it as it
/// can. The wider end is the fundus, and the cardia lies just beyond its dome.
NodeLine greater_curvature(const Ways& ways) {
  Node fundus = highest(ways.distances({highest(ways.distances({0}))})),
       pylorus = highest(ways.distances({fundus}));
  NodeValues along = ways.distances({fundus}), back = ways.distances({pylorus});
  const auto bulk = [length = along[pylorus]](const NodeValues& from) {
    return std::ranges::count_if(from, [&](double mm) { return mm < 0.35 * length; });
  };
  if (bulk(back) > bulk(along)) {
    std::swap(fundus, pylorus);
    std::swap(along, back);
  }
  const NodeLine lesser = ways.straight({pylorus}, fundus);
  NodeValues tolls = ways.distances(lesser);
  constexpr std::size_t bands = 40;
  const auto band_of = [&](std::size_t node) {
    return static_cast<std::size_t>(bands * along[node] / (along[node] + back[node]));
  };
  NodeValues farthest(bands + 1, 1);
  for (std::size_t i = 0; i < tolls.size(); ++i)
    farthest[band_of(i)] = std::max(farthest[band_of(i)], tolls[i]);
  for (std::size_t i = 0; i < tolls.size(); ++i) tolls[i] = 1 + 30 * (1 - tolls[i] / farthest[band_of(i)]);
  NodeLine line = ways.cheapest({pylorus}, fundus, tolls);
  line.insert(line.begin(), lesser.rend() - 1 - std::ssize(lesser) / 5, lesser.rend() - 1);
  return line;
}

/// Far from all of the line, and above all from its middle.
Node opposite_to(const Ways& ways, const NodeLine& line) {
  NodeValues apart = ways.distances(line);
  std::ranges::transform(apart, ways.distances({line[line.size() / 2]}), apart.begin(),
                         [](double any, double middle) { return any + 0.3 * middle; });
  return highest(apart);
}

NodeLine drawn_cut(const Net& net, const Ways& ways, std::span<const Vec3> points_mm) {
  const PointIndex index(net.points);
  NodeLine line{static_cast<Node>(index.nearest(points_mm[0]).index)};
  for (const Vec3& point : points_mm.subspan(1)) {
    const NodeLine more = ways.straight({static_cast<Node>(index.nearest(point).index)}, line.back());
    line.insert(line.end(), more.begin() + 1, more.end());
  }
  if (std::set(line.begin(), line.end()).size() < 6)
    throw InputError("The cut is too short to open the stomach. Draw it from one end to the other.");
  return line;
}

/// The logarithm of how much a flattening that keeps angles and the rim's length would shrink each place.
NodeValues shrinkage(const Net& net, const NodeLine& cut_nodes) {
  const auto count = std::ssize(net.points);
  Eigen::VectorXd curvature = Eigen::VectorXd::Constant(count, 2 * pi);
  std::vector<Eigen::Triplet<double>> entries;
  net.for_corners([&](Node node, Node next, Node last) {
    curvature[node] -= std::acos(std::clamp(
        dot(normalized(net.points[next] - net.points[node]), normalized(net.points[last] - net.points[node])),
        -1.0, 1.0));
    const auto a = static_cast<int>(node), b = static_cast<int>(next);
    entries.insert(entries.end(), {{a, a, 1}, {a, b, -1}});
  });
  for (const Node node : cut_nodes) entries.emplace_back(node, node, 1e8);
  Eigen::SparseMatrix<double> laplacian(count, count);
  laplacian.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd solved =
      Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(laplacian).solve(curvature);
  return {solved.begin(), solved.end()};
}

/// Corners stay together across every edge but those of the lines. An edge that would cut a piece off is
/// spared.
CutNet parted(const Net& net, std::span<const NodeLine> lines, std::vector<Node>& one_of_each) {
  std::set<std::pair<Node, Node>> cut;
  Groups joined(net.points.size()), corners(4 * net.quads.size());
  for (const NodeLine& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (joined.join(line[i - 1], line[i])) cut.insert({{line[i - 1], line[i]}, {line[i], line[i - 1]}});
    }
  }
  const auto after = [](std::size_t corner) { return corner / 4 * 4 + (corner + 1) % 4; };
  const auto node_of = [&](std::size_t corner) { return net.quads[corner / 4][corner % 4]; };
  std::map<std::pair<Node, Node>, std::size_t> starts;
  for (std::size_t c = 0; c < 4 * net.quads.size(); ++c) starts[{node_of(c), node_of(after(c))}] = c;
  for (const auto& [edge, corner] : starts) {
    if (!cut.contains(edge)) corners.join(corner, after(starts.at({edge.second, edge.first})));
  }
  CutNet open{{{}, {}, net.quads}};
  std::map<std::size_t, Node> numbers;
  for (std::size_t c = 0; c < 4 * net.quads.size(); ++c) {
    const auto [found, added] = numbers.try_emplace(corners.leader(c), static_cast<Node>(open.points.size()));
    if (added) open.points.push_back(net.points[node_of(c)]);
    if (added) open.normals.push_back(net.normals[node_of(c)]);
    one_of_each[node_of(c)] = open.quads[c / 4][c % 4] = found->second;
  }
  std::map<Node, Node> onward;
  for (const auto& edge : cut)
    onward[numbers.at(corners.leader(starts.at(edge)))] = numbers.at(corners.leader(after(starts.at(edge))));
  open.rim = {onward.begin()->first};
  while (open.rim.size() < onward.size()) open.rim.push_back(onward.at(open.rim.back()));
  return open;
}

}  // namespace

CutNet cut_open(const Net& net, const UnfoldSetup& setup) {
  const Ways ways(net);
  std::vector<NodeLine> lines{setup.cut_mm.empty() ? greater_curvature(ways)
                                                   : drawn_cut(net, ways, setup.cut_mm)};
  NodeLine cut_nodes = lines[0];
  const Node anchor = setup.plane_mm
                          ? static_cast<Node>(PointIndex(net.points).nearest(*setup.plane_mm).index)
                          : opposite_to(ways, cut_nodes);
  while (std::ssize(lines) <= setup.relief_cuts) {
    const NodeValues shrunk = shrinkage(net, cut_nodes);
    if (shrunk[highest(shrunk)] < 0.12) break;
    lines.push_back(ways.straight(cut_nodes, highest(shrunk)));
    cut_nodes.insert(cut_nodes.end(), lines.back().begin(), lines.back().end());
  }
  std::vector<Node> renumbered(net.points.size());
  CutNet open = parted(net, lines, renumbered);
  open.first_end = renumbered[lines[0].front()];
  open.last_end = renumbered[lines[0].back()];
  open.anchor = renumbered[anchor];
  open.relief_cuts = lines.size() - 1;
  return open;
}

}  // namespace cavum
