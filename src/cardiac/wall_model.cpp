#include <Eigen/Cholesky>

#include "beating_shape.h"
#include "cavum/core/parallel.h"
#include "chamber.h"
#include "edge_bias.h"

namespace cavum {
namespace {

using Table = Eigen::MatrixXf;  // directions by frames

// Lengths are in the view's units, which are about a millimetre. Unless a source is given, a constant was set
// on the simulated hearts of docs/validation.md, and has met no real echo.

/// The logarithm of a ray's length over the ellipsoid's: from 0.3 to 2.5 times.
constexpr float least_stretch = -1.2F, most_stretch = 0.9F;
constexpr double shortest_ray = 0.2;
/// The first look starts this far along each ray, past any clutter on the axis, and runs on for this long.
constexpr double first_look_from = 0.4, first_look_length = 1.3;
/// A profile is averaged over a patch of this radius. The wall is taken to curve with this share of the
/// chamber's radius, since it is flatter along the axis than round it.
constexpr double patch_radius = 1.5, curvature_radius_share = 1.2;
/// A ray that grazes the wall is treated as meeting it at this cosine, which bounds its step.
constexpr double least_incidence = 0.3;
/// An edge counts from this strength, and fully from this much more.
constexpr double faintest_edge = 0.3, edge_span = 0.35;
/// A ray with less weight after the robust fit is drawn as inferred.
constexpr float least_seen_weight = 0.2F;

/// Rays within this tangent of the axis pass through the valve's opening.
constexpr double valve_tangent = 0.3;
/// A wall this far beyond the valve plane is in the atrium, and one this near to it may be the valve's.
constexpr double past_valve = 0.5, near_valve = 3;
/// On the unit sphere, the valve lies above this height, and the free wall between these two.
constexpr double valve_height = 0.6;
constexpr Interval free_wall_heights{-0.65, 0.5};

/// Tukey's cut-off, as a share of the tolerance. Trabeculae and papillary muscles lie inside the wall, so
/// that side is trusted less.
constexpr double inner_cut_off = 0.7, outer_cut_off = 1.2;

/// The stiff start narrows its tolerance through these. A side is left out while that is wide.
constexpr std::array start_tolerances{40.0, 10.0, 7.0, 4.0, 3.0};
constexpr double wide_tolerance = 6, wide_stiffness = 30, narrow_stiffness = 12;
/// A side is the cap of rays within this cosine of it, about a third of the wall.
constexpr double side_cosine = 0.35;

/// A ray that ends this far beyond the stiff wall has met drop-out. It is then led back with a weak pull.
constexpr double far_beyond = 4.5, stiff_tolerance = 5, stiff_stiffness = 4;
constexpr float led_back_strength = 0.1F;

/// A correction reaches 12 mm on a ventricle 85 mm long, an adult's usual length, and a tenth of the beat.
constexpr double correction_mm = 12, usual_length_mm = 85, correction_beat_share = 0.1;
/// Lets two marks that contradict each other be met half way.
constexpr double correction_slack = 0.01;

/// On each frame the wall is an ellipsoid between the apex and the valve plane, whose rays are stretched by
/// the exponential of a BeatingShape.
class WallFit {
 public:
  WallFit(const AxisView& view, int marked_frame)
      : view_(view),
        levels_(echo_levels(view, marked_frame)),
        chambers_(follow_chamber(view, marked_frame, levels_)),
        sphere_(geodesic_sphere(3)),
        shape_(sphere_.vertices, view.frames()),
        stiff_shape_(shape_),
        stretch_(Table::Zero(std::ssize(sphere_.vertices), view.frames())),
        targets_(stretch_),
        strengths_(stretch_),
        weights_(stretch_),
        dropped_(sphere_.vertices.size()) {}

  void run(const Progress& progress) {
    struct Round {
      double reach, stiffness;
    };
    // The first looks along whole rays; the others search ever more narrowly across an ever suppler wall.
    constexpr std::array<Round, 6> rounds{{{0, 0}, {7, 3}, {6, 1}, {5, 0.4}, {4, 0.15}, {3, 0.08}}};
    for (std::size_t r = 0; r < rounds.size(); ++r) {
      progress.report(r, rounds.size() + 1);
      const auto [reach, stiffness] = rounds[r];
      parallel_for(view_.frames(),
                   [&, reach = reach](std::size_t frame) { look(static_cast<int>(frame), reach); });
      if (r == 0) {
        begin();
        hold_back();
        continue;
      }
      hold_back();
      for (const double tolerance : {reach, 0.7 * reach})
        stretch_ = fitted(shape_, weights_ = weighed(stretch_, tolerance), stiffness);
    }
  }

  Ventricle result(std::span<const WallMark> corrections) const {
    std::vector<std::array<std::uint32_t, 2>> parents;
    const Mesh fine = geodesic_sphere(4, &parents);
    // Flat triangles within a round wall lose this much.
    const auto fuller = static_cast<float>(std::log(4 * pi / 3 / (mm3_per_ml * volume_ml(fine))) / 3);
    Table stretch =
        shape_.values_at(fine.vertices).cwiseMax(least_stretch).cwiseMin(most_stretch).array() + fuller;
    Ventricle ventricle;
    Findings of_speckle;
    const double offset_mm = edge_offset_mm(view_, seen_wall(), of_speckle);
    add_findings(ventricle.study, of_speckle);
    for (int frame = 0; frame < view_.frames(); ++frame) {
      const Mesh wall = wall_on(fine, frame, stretch);
      const std::vector<Vec3> areas = vertex_areas(wall);
      for (Eigen::Index v = 0; v < stretch.rows(); ++v)
        stretch(v, frame) += static_cast<float>(
            offset_mm / std::max(dot(wall.vertices[v] - ellipsoid(frame).origin, normalized(areas[v])), 3.0));
    }
    correct(fine, corrections, stretch);

    for (int frame = 0; frame < view_.frames(); ++frame) {
      VentricleFrame& made = ventricle.frames.emplace_back(VentricleFrame{wall_on(fine, frame, stretch)});
      for (Eigen::Index v = 0; v < stretch.rows(); ++v) {
        made.seen.push_back(v < weights_.rows() ? (seen(v, frame) ? 1.0F : 0.0F)
                                                : (made.seen[parents[v][0]] + made.seen[parents[v][1]]) / 2);
        ventricle.study.seen_percent += 100.0 * made.seen.back() / real(stretch.size());
      }
      ventricle.study.volumes_ml.push_back(volume_ml(made.mesh));
    }
    return ventricle;
  }

  bool valve_seen() const { return std::ranges::any_of(chambers_, &Chamber::closed); }

 private:
  Transform ellipsoid(int frame) const {
    const auto [radius_mm, valve_mm, closed] = chambers_[frame];
    return translation({0, 0, valve_mm / 2}) * scaling({radius_mm, radius_mm, valve_mm / 2});
  }

  Mesh wall_on(Mesh sphere, int frame, const Table& stretch) const {
    for (std::size_t v = 0; v < sphere.vertices.size(); ++v)
      sphere.vertices[v] =
          ellipsoid(frame)(sphere.vertices[v] * std::exp(stretch(static_cast<Eigen::Index>(v), frame)));
    return sphere;
  }

  bool seen(Eigen::Index ray, int frame) const {
    return strengths_(ray, frame) > 0 && weights_(ray, frame) > least_seen_weight;
  }

  /// Across the wall at `point`, averaged over a small patch that curves with it.
  void read_across(int frame, Vec3 point, Vec3 normal, double first_mm, double step_mm,
                   std::span<float> profile) const {
    const Plane patch = plane_through(point, normal);
    const double radius_mm = patch_radius * view_.unit_mm,
                 sag_mm = square(radius_mm) / (2 * curvature_radius_share * chambers_[frame].radius_mm);
    std::ranges::fill(profile, 0.0F);
    for (int i = 0; i < 4; ++i)
      view_.add(frame, patch(unit_at(pi / 2 * i) * radius_mm) + normal * (first_mm - sag_mm),
                normal * step_mm, 0.25F, profile);
  }

  /// Finds each ray's target. A negative strength marks one that was inferred.
  void look(int frame, double reach) {
    const Mesh wall = wall_on(sphere_, frame, stretch_);
    const std::vector<Vec3> areas = vertex_areas(wall);
    const Transform shape = ellipsoid(frame);
    const double step_mm = view_.unit_mm / 2;
    const int middle = static_cast<int>(2 * reach) + 6;
    std::vector<float> profile;
    for (Eigen::Index v = 0; v < stretch_.rows(); ++v) {
      const Vec3 direction = sphere_.vertices[v], ray = shape.direction(direction);
      Edge edge;
      double length = 0;  // of the ray, as a share of the ellipsoid's
      if (reach == 0) {
        profile.resize(static_cast<std::size_t>(first_look_length * norm(ray) / step_mm));
        read_across(frame, shape.origin, normalized(ray), first_look_from * norm(ray), step_mm, profile);
        edge = first_wall(profile, levels_);
        length = first_look_from + edge.at * step_mm / norm(ray);
      } else {
        const Vec3 normal = normalized(areas[v]);
        profile.resize(2 * middle + 1);
        read_across(frame, wall.vertices[v], normal, -middle * step_mm, step_mm, profile);
        edge = wall_near(profile, levels_, middle, 2 * reach);
        length = std::exp(stretch_(v, frame)) +
                 (edge.at - middle) * step_mm / std::max(dot(ray, normal), least_incidence * norm(ray));
      }
      length = std::max(length, shortest_ray);
      double strength = std::clamp((edge.strength - faintest_edge) / edge_span, 0.0, 1.0);
      // An open valve lets rays through to the atrium. It then has the shape that it has when closed, if it
      // ever is.
      const bool open = !chambers_[frame].closed,
                 past = (length * direction.z - 1) * shape.z.z > past_valve * view_.unit_mm;
      const double off_axis =
          direction.z > 0.1 ? std::hypot(direction.x, direction.y) / direction.z : HUGE_VAL;
      if (open && (past || off_axis < valve_tangent)) strength = 0;
      const bool near_plane =
          (std::exp(stretch_(v, frame)) * direction.z - 1) * shape.z.z > -near_valve * view_.unit_mm;
      if (open && strength == 0 &&
          (off_axis < valve_tangent || (!valve_seen() && (near_plane || (past && off_axis < 1))))) {
        length = 1 / direction.z;
        strength = -1;
      }
      targets_(v, frame) = static_cast<float>(std::log(length));
      strengths_(v, frame) = static_cast<float>(strength);
    }
  }

  Table fitted(BeatingShape& shape, const Table& weights, double stiffness) const {
    shape.fit(targets_, weights, stiffness);
    return shape.values().cwiseMax(least_stretch).cwiseMin(most_stretch);
  }

  double beyond_mm(const Table& stretch, Eigen::Index ray, int frame) const {
    return (targets_(ray, frame) - stretch(ray, frame)) * chambers_[frame].radius_mm;
  }

  /// Tukey's biweight of each ray's miss.
  Table weighed(const Table& stretch, double tolerance) const {
    Table weights = strengths_;
    for (int frame = 0; frame < view_.frames(); ++frame) {
      for (Eigen::Index v = 0; v < stretch.rows(); ++v) {
        const double miss = beyond_mm(stretch, v, frame) / (tolerance * view_.unit_mm);
        const double trust =
            square(std::max(0.0, 1 - square(miss / (miss < 0 ? inner_cut_off : outer_cut_off))));
        weights(v, frame) = strengths_(v, frame) < 0 ? -strengths_(v, frame)
                                                     : static_cast<float>(strengths_(v, frame) * trust);
      }
    }
    return weights;
  }

  /// Where the wall gives no echo, rays run on to whatever lies behind it, and would draw a first fit after
  /// them. So a stiff wall is fitted without each side in turn, and the one that most rays agree with is
  /// kept.
  void begin() {
    constexpr int sides = 8;
    std::vector<BeatingShape> shapes(sides, shape_);
    std::vector<double> agreement(sides);
    parallel_for(sides, [&](std::size_t side) {
      const Vec2 left_out = unit_at(2 * pi * real(side) / sides);
      Table stretch = stretch_;
      for (const double tolerance : start_tolerances) {
        Table weights = weighed(stretch, tolerance);
        for (Eigen::Index v = 0; v < weights.rows() && tolerance > wide_tolerance; ++v) {
          if (dot(left_out, {sphere_.vertices[v].x, sphere_.vertices[v].y}) > side_cosine)
            weights.row(v) *= 0;
        }
        stretch =
            fitted(shapes[side], weights, tolerance > wide_tolerance ? wide_stiffness : narrow_stiffness);
      }
      // A ray that ends beyond a wall may have met drop-out, but one that ends short of it speaks against it.
      agreement[side] = weighed(stretch, start_tolerances.back()).sum();
      for (Eigen::Index at = 0; at < stretch.size(); ++at) {
        const double short_mm =
            -beyond_mm(stretch, at % stretch.rows(), static_cast<int>(at / stretch.rows()));
        agreement[side] -= std::abs(strengths_(at)) * std::clamp(short_mm / view_.unit_mm - 1, 0.0, 2.0);
      }
    });
    shape_ = shapes[std::ranges::max_element(agreement) - agreement.begin()];
    stretch_ = shape_.values().cwiseMax(least_stretch).cwiseMin(most_stretch);

    stiff_ = stretch_;
    stiff_shape_ = shape_;
  }

  /// Rays that end far beyond the stiff wall, and those beside them, are led back to it. The corners at the
  /// valve and the outflow tract stand out in the same way, so they are spared.
  void hold_back() {
    const auto is_far = [&](Eigen::Index v, int frame) {
      return strengths_(v, frame) > 0 && beyond_mm(stiff_, v, frame) > far_beyond * view_.unit_mm &&
             free_wall_heights.contains(sphere_.vertices[v].z);
    };
    std::vector<int> far_frames(dropped_.size());
    for (Eigen::Index v = 0; v < stretch_.rows(); ++v) {
      for (int frame = 0; frame < view_.frames(); ++frame) far_frames[v] += is_far(v, frame) ? 1 : 0;
    }
    for (const auto& corners : sphere_.triangles) {
      if (std::ranges::count_if(corners,
                                [&](std::uint32_t v) { return 4 * far_frames[v] > view_.frames(); }) < 2)
        continue;
      for (const std::uint32_t v : corners) dropped_[v] = true;
    }
    Table weights = weighed(stiff_, stiff_tolerance);
    for (Eigen::Index v = 0; v < stretch_.rows(); ++v) weights.row(v) *= dropped_[v] ? 0 : 1;
    stiff_ = fitted(stiff_shape_, weights, stiff_stiffness);
    for (Eigen::Index v = 0; v < stretch_.rows(); ++v) {
      for (int frame = 0; frame < view_.frames(); ++frame) {
        if (!dropped_[v] && !is_far(v, frame)) continue;
        targets_(v, frame) = stiff_(v, frame);
        strengths_(v, frame) = -led_back_strength;
      }
    }
  }

  /// Without the valve, which is too thin to show a whole edge.
  std::vector<WallSample> seen_wall() const {
    std::vector<WallSample> samples;
    for (int frame = 0; frame < view_.frames(); ++frame) {
      const Mesh wall = wall_on(sphere_, frame, stretch_);
      const std::vector<Vec3> areas = vertex_areas(wall);
      for (Eigen::Index v = 0; v < stretch_.rows(); ++v) {
        if (seen(v, frame) && sphere_.vertices[v].z <= valve_height)
          samples.push_back({frame, wall.vertices[v], normalized(areas[v]), norm(areas[v])});
      }
    }
    return samples;
  }

  /// Bends the wall through each mark, with Gaussian radial basis functions in direction and time.
  void correct(const Mesh& sphere, std::span<const WallMark> marks, Table& stretch) const {
    const auto count = std::ssize(marks);
    const double width = correction_mm * view_.length_mm / usual_length_mm / chambers_[0].radius_mm;
    const auto shared = [&](Vec3 a, int frame_a, Vec3 b, int frame_b) {
      const double apart = std::sin(pi * (frame_a - frame_b) / view_.frames()) / pi;
      return std::exp(-(square(distance(a, b) / (0.75 * width)) + square(apart / correction_beat_share)) / 2);
    };
    std::vector<Vec3> directions(count);
    Eigen::VectorXd wanted(count);
    Eigen::MatrixXd links(count, count);
    for (Eigen::Index i = 0; i < count; ++i) {
      const Vec3 ray = inverse(view_.space_from_axis * ellipsoid(marks[i].frame))(marks[i].point_mm);
      const auto nearest = std::ranges::max_element(sphere.vertices, {}, [&](Vec3 v) { return dot(v, ray); });
      directions[i] = *nearest;
      wanted[i] =
          std::log(std::max(norm(ray), 0.1)) - stretch(nearest - sphere.vertices.begin(), marks[i].frame);
      for (Eigen::Index j = 0; j <= i; ++j)
        links(i, j) = links(j, i) = shared(directions[i], marks[i].frame, directions[j], marks[j].frame) +
                                    (i == j ? correction_slack : 0);
    }
    const Eigen::VectorXd pulls = count > 0 ? Eigen::VectorXd(links.llt().solve(wanted)) : wanted;
    for (Eigen::Index i = 0; i < count; ++i) {
      for (Eigen::Index at = 0; at < stretch.size(); ++at) {
        const auto frame = static_cast<int>(at / stretch.rows());
        stretch(at) += static_cast<float>(
            pulls[i] * shared(directions[i], marks[i].frame, sphere.vertices[at % stretch.rows()], frame));
      }
    }
  }

  const AxisView& view_;
  EchoLevels levels_;
  std::vector<Chamber> chambers_;
  Mesh sphere_;
  BeatingShape shape_, stiff_shape_;
  Table stretch_, targets_, strengths_, weights_, stiff_;
  std::vector<bool> dropped_;
};

}  // namespace

WallModel fit_wall_model(const AxisView& view, const VentricleSetup& setup, const Progress& progress) {
  WallFit fit(view, setup.frame);
  fit.run(progress);
  WallModel model{fit.result({}), {}, fit.valve_seen()};
  model.corrected = setup.corrections.empty() ? model.plain : fit.result(setup.corrections);
  for (Ventricle* ventricle : {&model.plain, &model.corrected}) {
    for (VentricleFrame& frame : ventricle->frames)
      frame.mesh = transformed(std::move(frame.mesh), view.space_from_axis);
  }
  return model;
}

}  // namespace cavum
