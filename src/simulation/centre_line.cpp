#include "centre_line.h"

#include <algorithm>
#include <queue>

namespace cavum {
namespace {

constexpr std::size_t bands = 9;

/// The length of the shortest path along edges from `start` to each vertex; 0 where there is none.
std::vector<double> walking_distances(const Mesh& mesh,
                                      const std::vector<std::vector<std::uint32_t>>& neighbours,
                                      std::size_t start) {
  std::vector<double> distances(mesh.vertices.size(), -1);
  std::priority_queue<std::pair<double, std::size_t>, std::vector<std::pair<double, std::size_t>>,
                      std::greater<>>
      waiting;
  for (waiting.emplace(0, start); !waiting.empty();) {
    const auto [walked, v] = waiting.top();
    waiting.pop();
    if (distances[v] >= 0) continue;
    distances[v] = walked;
    for (const std::uint32_t next : neighbours[v]) {
      if (distances[next] < 0)
        waiting.emplace(walked + distance(mesh.vertices[v], mesh.vertices[next]), next);
    }
  }
  for (double& d : distances) d = std::max(d, 0.0);
  return distances;
}

std::size_t farthest(const std::vector<double>& distances) {
  return static_cast<std::size_t>(std::ranges::max_element(distances) - distances.begin());
}

}  // namespace

CentreLine::CentreLine(const Mesh& mesh) {
  std::vector<std::vector<std::uint32_t>> neighbours(mesh.vertices.size());
  for (const auto& triangle : mesh.triangles) {
    for (std::size_t i = 0; i < 3; ++i) neighbours[triangle[i]].push_back(triangle[(i + 1) % 3]);
  }
  std::size_t one_end = farthest(walking_distances(mesh, neighbours, mesh.triangles[0][0]));
  one_end = farthest(walking_distances(mesh, neighbours, one_end));
  const std::vector<double> from_one = walking_distances(mesh, neighbours, one_end);
  const std::size_t other_end = farthest(from_one);
  const std::vector<double> from_other = walking_distances(mesh, neighbours, other_end);

  const std::vector<Vec3> areas = vertex_areas(mesh);
  std::array<Vec3, bands> sums{};
  std::array<double, bands> weights{};
  double lean = 0;
  for (std::size_t v = 0; v < areas.size(); ++v) {
    const double place = places_.emplace_back((from_one[v] + 1e-9) / (from_one[v] + from_other[v] + 2e-9));
    const std::size_t band = std::min(bands - 1, static_cast<std::size_t>(place * bands));
    sums[band] += mesh.vertices[v] * norm(areas[v]);
    weights[band] += norm(areas[v]);
    lean += norm(areas[v]) * (place - 0.5);
  }
  for (std::size_t band = 0; band < bands; ++band) {
    if (weights[band] > 0) points_.push_back(sums[band] / weights[band]);
  }
  if (points_.size() < 2) points_ = {mesh.vertices[one_end], mesh.vertices[other_end]};
  // Each end goes straight on to where the mesh's last part ends.
  for (const double end : {0.0, 1.0}) {
    std::ranges::reverse(points_);
    const Vec3 last = points_.back(),
               along = normalized(last - points_[points_.size() - std::min<std::size_t>(3, points_.size())]);
    double beyond = 1e-3;
    for (std::size_t v = 0; v < places_.size(); ++v) {
      if (std::abs(places_[v] - end) < 0.4) beyond = std::max(beyond, dot(mesh.vertices[v] - last, along));
    }
    points_.push_back(last + along * beyond);
  }
  if (lean <= 0) return;
  std::ranges::reverse(points_);
  for (double& place : places_) place = 1 - place;
}

Vec3 CentreLine::operator()(double t) const {
  double length = 0;
  for (std::size_t i = 1; i < points_.size(); ++i) length += distance(points_[i - 1], points_[i]);
  const auto corner_line = [&](double at) {
    double left = at * length;
    std::size_t i = 1;
    for (; i + 1 < points_.size() && left > distance(points_[i - 1], points_[i]); ++i)
      left -= distance(points_[i - 1], points_[i]);
    return points_[i - 1] + normalized(points_[i] - points_[i - 1]) * left;
  };
  // A hand rounds the corners.
  constexpr int reach = 8;
  Vec3 sum;
  for (int i = -reach; i <= reach; ++i) sum += corner_line(t + 0.02 * i) * (reach + 1 - std::abs(i));
  return sum / square(reach + 1);
}

}  // namespace cavum
