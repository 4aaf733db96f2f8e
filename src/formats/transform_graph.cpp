#include "transform_graph.h"

#include <algorithm>

namespace cavum {

void TransformGraph::add(const NamedTransform& transform) {
  if (!transform.valid) return;
  edges_.push_back(transform);
  edges_.push_back({transform.to, transform.from, inverse(transform.to_from_from)});
}

std::optional<Transform> TransformGraph::find(const std::string& from, const std::string& to) const {
  std::vector<NamedTransform> reached{{from, from, {}}};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const NamedTransform here = reached[next];
    if (here.to == to) return here.to_from_from;
    for (const NamedTransform& edge : edges_) {
      if (edge.from != here.to || std::ranges::count(reached, edge.to, &NamedTransform::to) > 0) continue;
      reached.push_back({from, edge.to, edge.to_from_from * here.to_from_from});
    }
  }
  return std::nullopt;
}

}  // namespace cavum
