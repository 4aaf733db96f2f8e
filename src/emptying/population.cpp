#include "cavum/emptying/population.h"

#include <Eigen/Dense>
#include <fmt/core.h>

#include "cavum/core/vec.h"
#include "least_squares.h"

namespace cavum {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

EmptyingCurve curve_of(EmptyingModel model, const Vector3d& p) {
  if (model == EmptyingModel::linear) return {model, p[0], p[1]};
  return {model, p[0], std::exp(std::clamp(p[1], -10.0, 15.0)), std::exp(std::clamp(p[2], -15.0, 4.0))};
}

/// The parameters of the whole population. A line's third one has no effect.
struct Population {
  EmptyingModel model;
  Vector3d mean, sd;
  double variance;
};

/// One record, with its model linearised at its own parameters: `residual` = J (parameters - `at`) + noise.
struct Subject {
  std::vector<Sample> samples;
  Vector3d at = Vector3d::Zero();
  Matrix3d jj = Matrix3d::Zero();
  Vector3d jr = Vector3d::Zero();
  double rr = 0;

  void linearise(EmptyingModel model) {
    const EmptyingCurve curve = curve_of(model, at);
    const Vector3d chain =
        model == EmptyingModel::linear ? Vector3d(1, 1, 0) : Vector3d(1, curve.pace, curve.shape);
    jj.setZero();
    jr.setZero();
    rr = 0;
    for (const Sample& s : samples) {
      const Vector3d j = Vector3d(curve_gradient(curve, s.minute).data()).cwiseProduct(chain);
      const double residual = s.volume_ml - curve(s.minute);
      jj += j * j.transpose();
      jr += j * residual;
      rr += square(residual);
    }
  }

  /// The covariance of the parameters given the points, in a form that allows an SD of 0.
  Matrix3d covariance(const Population& all) const {
    const Matrix3d sd = all.sd.asDiagonal();
    return sd * (Matrix3d::Identity() + sd * jj * sd / all.variance).inverse() * sd;
  }

  /// J' times the residual of the population's mean curve.
  Vector3d pull(const Population& all) const { return jr - jj * (all.mean - at); }

  Vector3d mode(const Population& all) const { return all.mean + covariance(all) * pull(all) / all.variance; }
};

/// One round on the linearised model: the mean by generalised least squares, then the variances by EM.
void improve(Population& all, std::span<const Subject> subjects, double least_variance) {
  Matrix3d information = Matrix3d::Zero();
  Vector3d score = Vector3d::Zero();
  for (const Subject& subject : subjects) {
    const Matrix3d keep = Matrix3d::Identity() - subject.jj * subject.covariance(all) / all.variance;
    information += keep * subject.jj;
    score += keep * subject.pull(all);
  }
  information.diagonal() = information.diagonal() * (1 + 1e-9) + Vector3d::Constant(1e-12);
  all.mean += information.ldlt().solve(score);

  Vector3d spread = Vector3d::Zero();
  double squares = 0, points = 0;
  for (const Subject& subject : subjects) {
    const Matrix3d covariance = subject.covariance(all);
    const Vector3d mode = subject.mode(all), step = mode - subject.at;
    spread += (mode - all.mean).cwiseAbs2() + covariance.diagonal();
    squares += subject.rr - 2 * step.dot(subject.jr) + step.dot(subject.jj * step) +
               (subject.jj * covariance).trace();
    points += real(subject.samples.size());
  }
  all.sd = (spread / real(subjects.size())).cwiseSqrt();
  all.variance = std::max(squares / points, least_variance);
}

Population starting_point(EmptyingModel model, std::span<const Sample> pooled) {
  const LeastSquares fit = least_squares(model, pooled);
  const EmptyingCurve& curve = fit.curve;
  const double variance = fit.squares / real(pooled.size()) / 4, v0_sd = 0.2 * std::abs(curve.v0_ml);
  if (model == EmptyingModel::linear)
    return {model, {curve.v0_ml, curve.pace, 0}, {v0_sd, 0.5 * std::abs(curve.pace) + 0.1, 0}, variance};
  return {model,
          {curve.v0_ml, std::log(curve.pace), std::log(std::max(curve.shape, 0.3))},
          {v0_sd, 0.4, 0.3},
          variance};
}

}  // namespace

PopulationFit fit_population(std::span<const EmptyingRecord> records, EmptyingModel model,
                             const Progress& progress) {
  std::vector<Subject> subjects;
  std::vector<std::size_t> owners;
  std::vector<Sample> pooled;
  for (std::size_t r = 0; r < records.size(); ++r) {
    std::vector<Sample> samples = samples_of(records[r], roles_of(records[r]));
    if (samples.empty()) continue;
    for (Sample& s : samples) s.weight = 1;
    pooled.insert(pooled.end(), samples.begin(), samples.end());
    subjects.push_back({std::move(samples)});
    owners.push_back(r);
  }
  if (subjects.size() < 3 || pooled.size() < subjects.size() + 2 * parameter_count(model) ||
      !can_fit(model, pooled)) {
    throw InputError(
        "A population fit needs at least 3 records, most with several points after the meal. Add more.");
  }

  Population all = starting_point(model, pooled);
  const double least_variance = square(1e-5 * all.mean[0]) + 1e-12;
  all.variance += least_variance;
  for (Subject& subject : subjects) subject.at = all.mean;
  constexpr std::size_t most_rounds = 300;
  double moved = 1;
  for (std::size_t round = 0; round < most_rounds && moved > 1e-6; ++round) {
    progress.report(round, most_rounds);
    for (Subject& subject : subjects) subject.linearise(model);
    // The variances wait until the curves are near their points.
    for (int inner = 0; inner < 10 && round >= 8; ++inner) improve(all, subjects, least_variance);
    moved = round < 9 ? 1 : 0;
    for (Subject& subject : subjects) {
      const Vector3d step = subject.mode(all) - subject.at;
      const Vector3d unit =
          model == EmptyingModel::linear ? Vector3d(1e3, 1e2, 1) : Vector3d(std::abs(all.mean[0]) + 1, 1, 1);
      const double size = step.cwiseQuotient(unit).norm();
      subject.at += step * std::min(0.7, 0.4 / (size + 1e-12));
      moved = std::max(moved, size);
    }
  }
  if (!all.mean.allFinite() || !all.sd.allFinite())
    throw InputError("The population fit failed. Try a simpler model.");

  PopulationFit fit{curve_of(model, all.mean),
                    {all.sd.begin(), all.sd.begin() + static_cast<int>(parameter_count(model))},
                    std::sqrt(all.variance),
                    std::vector<std::optional<EmptyingCurve>>(records.size())};
  for (std::size_t s = 0; s < subjects.size(); ++s) fit.curves[owners[s]] = curve_of(model, subjects[s].at);
  if (moved > 1e-3)
    add_finding(fit, {"population-unsettled", Severity::check,
                      "The population fit did not settle, so this model may not suit the records."});
  return fit;
}

}  // namespace cavum
