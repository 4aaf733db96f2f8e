#include "cavum/cardiac/beam_rings.h"

#include <Eigen/Cholesky>

#include <numeric>

#include "cavum/core/parallel.h"

namespace cavum {
namespace {

constexpr int buckets = 24;  // each way
constexpr Vec2 paper_cells{360 / cell_deg, 1 / cell_phase};

int bucket_of(const BeamRings::Place& place) {
  return static_cast<int>(place.phase * buckets) % buckets * buckets +
         static_cast<int>(place.turn * buckets) % buckets;
}

double fraction_of(double value) { return value - std::floor(value); }

}  // namespace

BeamRings::BeamRings(const Sweep& sweep, const Rotation& rotation, std::span<const Beat> beats)
    : rings_((sweep.format.height + 1) / 2),
      step_rad_(radians(sweep.rotary->sector_deg) / (sweep.format.height - 1)) {
  const int beams = sweep.format.height;
  first_rad_ = beams % 2 == 0 ? step_rad_ / 2 : 0;
  parallel_for(rings_.size(), [&](std::size_t r) {
    Ring& ring = rings_[r];
    const auto ahead = static_cast<std::uint32_t>(beams / 2 + r),
               behind = static_cast<std::uint32_t>(beams - 1 - ahead);
    for (std::uint32_t f = 0; f < sweep.frames.size(); ++f) {
      const Frame& frame = sweep.frames[f];
      for (const auto& [beam, half_turns] : {std::pair(ahead, 0.0), {behind, 0.5}}) {
        const double time_s = frame.time_s.value_or(0) + beam * sweep.rotary->beam_interval_s;
        const auto phase = frame.has_image && frame.time_s ? phase_at(beats, time_s) : std::nullopt;
        if (!phase) continue;
        const auto below_one = [](double share) { return std::min(static_cast<float>(share), 0.999999F); };
        ring.places.push_back({below_one(fraction_of(rotation.angle_deg(time_s) / 360 + half_turns)),
                               below_one(*phase), f, beam});
      }
    }
    std::ranges::sort(ring.places, {}, [&](const Place& place) {
      return std::tuple(bucket_of(place), place.frame, place.beam);
    });
    ring.bucket_starts.resize(buckets * buckets + 1);
    for (const Place& place : ring.places) ++ring.bucket_starts[bucket_of(place) + 1];
    std::partial_sum(ring.bucket_starts.begin(), ring.bucket_starts.end(), ring.bucket_starts.begin());
  });
}

void BeamRings::gather(int ring, Vec2 centre, Vec2 reach, std::optional<std::uint32_t> without_frame,
                       std::vector<Near>& found) const {
  const Ring& on = rings_[ring];
  const auto range = [](double middle, double half) {
    const int first = static_cast<int>(std::floor((middle - std::min(half, 0.5)) * buckets));
    return std::pair(
        first + buckets,
        std::min(buckets, static_cast<int>((middle + std::min(half, 0.5)) * buckets) - first + 1));
  };
  const auto [left, columns] = range(centre.x, reach.x);
  const auto [top, rows] = range(centre.y, reach.y);
  const auto turn = static_cast<float>(centre.x), phase = static_cast<float>(centre.y);
  const auto per_turn = static_cast<float>(1 / reach.x), per_phase = static_cast<float>(1 / reach.y);
  const auto wrapped = [](float apart) {
    return apart + (apart < -0.5F ? 1.0F : 0.0F) - (apart > 0.5F ? 1.0F : 0.0F);
  };
  const std::uint32_t skipped = without_frame.value_or(UINT32_MAX);
  found.clear();
  const auto take = [&](int first_bucket, int end_bucket) {
    const std::uint32_t first = on.bucket_starts[first_bucket], end = on.bucket_starts[end_bucket];
    std::size_t count = found.size();
    found.resize(count + end - first);
    for (const Place& place : std::span(on.places).subspan(first, end - first)) {
      const float x = wrapped(place.turn - turn) * per_turn, y = wrapped(place.phase - phase) * per_phase;
      found[count] = {x, y, x * x + y * y, &place};
      count += found[count].squared <= 1 && place.frame != skipped ? 1 : 0;
    }
    found.resize(count);
  };
  for (int row = top; row < top + rows; ++row) {
    const int line = row % buckets * buckets, first = left % buckets;
    take(line + first, line + std::min(buckets, first + columns));
    if (first + columns > buckets) take(line, line + first + columns - buckets);
  }
}

void BeamRings::nearest(int ring, Vec2 centre, Vec2 scale, std::size_t count,
                        std::optional<std::uint32_t> without_frame, std::vector<Near>& found) const {
  double radius =
      std::sqrt((1.3 * real(count) + 2) * scale.x * scale.y / (pi * real(rings_[ring].places.size() + 1)));
  while (true) {
    gather(ring, centre, {radius / scale.x, radius / scale.y}, without_frame, found);
    if (found.size() >= count || radius > norm(scale)) break;
    radius *= 1.4;
  }
  count = std::min(count, found.size());
  if (count > 0)
    std::ranges::nth_element(found, found.begin() + static_cast<std::ptrdiff_t>(count) - 1, {},
                             &Near::squared);
  found.resize(count);
  const auto size = static_cast<float>(radius);
  for (Near& near : found) near = {near.x * size, near.y * size, near.squared * size * size, near.place};
}

/// The value at the centre of a weighted least-squares quadratic. Returns the factor by which it passes
/// noise.
double BeamRings::fit_quadratic(std::span<const Near> near, double stiffness,
                                std::vector<BeamWeight>& weights) {
  using Terms = Eigen::Matrix<double, 6, 1>;
  const double per_reach = 1 / std::sqrt(1.1 * near.back().squared + 1e-9);
  const auto terms_of = [&](const Near& beam) {
    const double x = beam.x * per_reach, y = beam.y * per_reach;
    return Terms{1, x, y, x * x, x * y, y * y};
  };
  const auto closeness = [&](const Near& beam) { return square(1 - beam.squared * per_reach * per_reach); };
  Eigen::Matrix<double, 6, 6> normal = Eigen::Matrix<double, 6, 6>::Zero();
  for (const Near& beam : near) {
    const Terms terms = terms_of(beam);
    normal.noalias() += (closeness(beam) * terms) * terms.transpose();
  }
  normal.diagonal() += normal(0, 0) * stiffness * Terms{0, 0.1, 0.1, 1, 0.5, 1};
  const Terms row = normal.llt().solve(Terms::Unit(0));
  double gain = 0;
  weights.clear();
  for (const Near& beam : near) {
    weights.push_back(
        {beam.place->frame, beam.place->beam, static_cast<float>(closeness(beam) * row.dot(terms_of(beam)))});
    gain += square(weights.back().weight);
  }
  return gain;
}

std::vector<BeamWeight> BeamRings::weights(int ring, double angle_deg, double phase,
                                           const FusionKernel& kernel,
                                           std::optional<std::uint32_t> without_frame) const {
  const Vec2 centre{fraction_of(angle_deg / 360), fraction_of(phase)};
  thread_local std::vector<Near> near;
  std::vector<BeamWeight> weights;
  const auto add = [&](const Near& beam, double weight) {
    weights.push_back({beam.place->frame, beam.place->beam, static_cast<float>(weight)});
  };
  if (kernel.method == FusionMethod::adaptive) {
    // Near the axis a degree is a short way.
    const double girth = std::sqrt(std::max(std::sin(elevation_rad(ring)), 0.04) / 0.4);
    weights.reserve(kernel.neighbours);
    // In a gap the nearest beams may lie on one line, and a fit to them would swing wildly.
    for (int attempt = 0; attempt < 5; ++attempt) {
      nearest(ring, centre, {paper_cells.x * girth, paper_cells.y * kernel.aspect},
              static_cast<std::size_t>(kernel.neighbours * std::pow(1.6, attempt)), without_frame, near);
      if (near.empty() ||
          fit_quadratic(near, std::max(kernel.stiffness, attempt < 4 ? 0.0 : 1.0), weights) < 1)
        break;
    }
    return weights;
  }
  if (kernel.method == FusionMethod::isis) {
    // The paper's widths: 1 of 256 angles, and 3 of 64 phases.
    nearest(ring, centre, {256, 64.0 / 3}, 24, without_frame, near);
    if (near.empty()) return weights;
    const float least = std::ranges::min(near, {}, &Near::squared).squared;
    double sum = 0;
    for (const Near& beam : near) sum += std::exp((least - beam.squared) / 2);
    for (const Near& beam : near) {
      if (beam.squared - least < 20) add(beam, std::exp((least - beam.squared) / 2) / sum);
    }
    return weights;
  }
  if (kernel.method == FusionMethod::binning) {
    gather(ring, centre, {1e3, kernel.bin_phase / 2}, without_frame, near);
    const auto next = [](double sense) {
      return [sense](const Near& beam) { return fraction_of(sense * 1e3 * beam.x); };
    };
    if (!near.empty()) {
      const Near ahead = std::ranges::min(near, {}, next(1)), behind = std::ranges::min(near, {}, next(-1));
      const double share = (next(1)(ahead) + 1e-12) / (next(1)(ahead) + next(-1)(behind) + 2e-12);
      add(ahead, 1 - share);
      add(behind, share);
      return weights;
    }
  }
  nearest(ring, centre, paper_cells, 1, without_frame, near);
  for (const Near& beam : near) add(beam, 1);
  return weights;
}

double BeamRings::certainty(int ring, double angle_deg, double phase) const {
  constexpr double reach_cells = 2.5, sd_cells = 0.6;
  thread_local std::vector<Near> near;
  gather(ring, {fraction_of(angle_deg / 360), fraction_of(phase)},
         {reach_cells / paper_cells.x, reach_cells / paper_cells.y}, {}, near);
  double sum = 0;
  for (const Near& beam : near) sum += std::exp(-beam.squared * square(reach_cells / sd_cells) / 2);
  return 1 - std::exp(-sum / 2);
}

}  // namespace cavum
