#include "cavum/emptying/fit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "cavum/core/student.h"
#include "cavum/core/text.h"
#include "cavum/core/vec.h"
#include "least_squares.h"

namespace cavum {
namespace {

using Fits = std::map<EmptyingModel, LeastSquares>;

double largest_ml(std::span<const Sample> samples) {
  return std::ranges::max(samples, {}, &Sample::volume_ml).volume_ml;
}

/// Akaike's criterion, corrected for few points, of every model that these points can judge.
Fits compare_models(EmptyingFit& fit, std::span<const Sample> samples) {
  Fits fits;
  if (can_fit(EmptyingModel::linear, samples)) fit.recommended = EmptyingModel::linear;
  double lowest = HUGE_VAL;
  for (const EmptyingModel model : {EmptyingModel::linear, EmptyingModel::linexp, EmptyingModel::powexp}) {
    const double n = real(samples.size()), k = real(parameter_count(model)) + 1;
    if (n <= k + 1 || !can_fit(model, samples)) continue;
    fits[model] = least_squares(model, samples);
    const double variance = std::max(fits[model].squares / n, square(1e-6 * largest_ml(samples)) + 1e-30);
    const double aicc = n * std::log(variance) + 2 * k * n / (n - k - 1);
    fit.aicc.emplace_back(model, aicc);
    if (const double judged = aicc - (model == EmptyingModel::linear ? 2 : 0); judged < lowest) {
      lowest = judged;
      fit.recommended = model;
    }
  }
  return fits;
}

void apply_window(EmptyingFit& fit, const EmptyingRecord& record, Interval window) {
  std::vector<PointRole> roles = fit.roles;
  std::size_t outside = 0;
  for (std::size_t i = 0; i < roles.size(); ++i) {
    if (roles[i] != PointRole::fitted || window.contains(record.points[i].minute)) continue;
    roles[i] = PointRole::outside_window;
    ++outside;
  }
  if (outside == 0) return;
  if (can_fit(EmptyingModel::linear, samples_of(record, roles))) {
    fit.roles = roles;
    add_finding(fit, {"points-beyond-window", Severity::note,
                      fmt::format("The line leaves out {} beyond {:g} to {:g} min.",
                                  counted(outside, "point"), window.low, window.high)});
  } else if (can_fit(EmptyingModel::linear, samples_of(record, fit.roles))) {
    add_finding(
        fit, {"window-ignored", Severity::note,
              fmt::format("Under 3 points lie within {:g} to {:g} min, so the line goes through all of them.",
                          window.low, window.high)});
  }
}

/// A point such as a typing slip: far off, and by more than chance would bring once in a thousand curves.
std::optional<std::size_t> gross_outlier(const LeastSquares& best, std::span<const Sample> samples) {
  const EmptyingModel model = best.curve.model;
  const double n = real(samples.size()), freedom = n - real(parameter_count(model)) - 1;
  if (freedom < 2 || std::sqrt(best.squares / n) < 0.02 * largest_ml(samples)) return std::nullopt;
  std::vector<Sample> by_residual(samples.begin(), samples.end());
  std::ranges::sort(by_residual, {},
                    [&](const Sample& s) { return -std::abs(s.volume_ml - best.curve(s.minute)); });
  // A point at either end drags the curve to itself, so it may not have the largest residual.
  for (std::ptrdiff_t suspect = 0; suspect < 2; ++suspect) {
    std::vector<Sample> rest = by_residual;
    rest.erase(rest.begin() + suspect);
    if (!can_fit(model, rest)) continue;
    const LeastSquares without = least_squares(model, rest);
    const Sample& point = by_residual[suspect];
    const double t = std::sqrt(std::max(0.0, best.squares - without.squares) / (without.squares / freedom));
    const bool far =
        std::abs(point.volume_ml - std::max(0.0, without.curve(point.minute))) > 0.2 * largest_ml(rest);
    if (far && two_sided_p(t, freedom) * n < 1e-3) return point.point;
  }
  return std::nullopt;
}

/// Empty, with the reason, unless the points fall enough for a half-emptying time to mean something.
std::optional<double> half_time(const EmptyingCurve& curve, std::span<const Sample> samples,
                                Findings& findings) {
  const double last = std::ranges::max(samples, {}, &Sample::minute).minute;
  const double first = std::ranges::min(samples, {}, &Sample::minute).minute;
  const double slope = least_squares(EmptyingModel::linear, samples).curve.pace;
  if (slope * (last - first) > 1e-6 * largest_ml(samples) && curve(last) > 0.98 * curve(first)) {
    findings.push_back({"volume-rises", Severity::unusable,
                        "The volume rises rather than falls, so there is no half-emptying time."});
    return std::nullopt;
  }
  const auto t50 = curve.minute_at(0.5);
  if (t50 && *t50 < 10 * last) return t50;
  findings.push_back({"never-halves", Severity::unusable,
                      fmt::format("The curve never halves within ten times the {:g} min observed, so there "
                                  "is no half-emptying time.",
                                  last)});
  return std::nullopt;
}

void describe(EmptyingFit& fit, const LeastSquares& best, std::span<const Sample> samples,
              const FitOptions& options) {
  const EmptyingCurve& curve = best.curve;
  const auto [first, last] = std::ranges::minmax(samples, {}, &Sample::minute);
  fit.curve = curve;
  fit.span_min = {first.minute, last.minute};
  fit.band_covariance = band_covariance(best, samples);
  for (const Sample& s : samples)
    fit.rms_ml = std::hypot(fit.rms_ml, (s.volume_ml - curve(s.minute)) / std::sqrt(real(samples.size())));
  constexpr int steps = 400;
  for (int i = 0; i < steps; ++i)
    fit.auc_ml_min += std::max(0.0, curve((i + 0.5) * last.minute / steps)) * last.minute / steps;
  for (const double minute : options.retention_minutes) {
    if (curve.v0_ml > 0)
      fit.retention.push_back(
          {minute, 100 * std::max(0.0, curve(minute)) / curve.v0_ml, minute > last.minute});
  }

  Findings why_none;
  fit.t50_min = half_time(curve, samples, why_none);
  add_findings(fit, why_none);
  if (!fit.t50_min) return;
  const double t50 = *fit.t50_min;
  fit.t50_interval_min = profile_t50(best, t50, samples);
  fit.lag_min = curve.minute_at(0.9);
  fit.rate_ml_per_min = (curve(t50 * 0.9999) - curve(t50 * 1.0001)) / (t50 * 0.0002);
  fit.t50_extrapolated = !fit.span_min.contains(t50);
  if (fit.t50_extrapolated) {
    add_finding(
        fit,
        {"t50-extrapolated", Severity::check,
         t50 > last.minute
             ? fmt::format(
                   "The volume has not halved by the last fitted point, at {:g} min, so t50 is extrapolated.",
                   last.minute)
             : fmt::format("The volume had halved before the first fitted point, at {:g} min, so t50 is "
                           "extrapolated.",
                           first.minute)});
  }
  if (fit.t50_interval_min->high > 3 * fit.t50_interval_min->low) {
    add_finding(fit, {"t50-unsettled", Severity::check, "These points hardly settle t50: see its interval."});
  }
}

/// The line is the default, so it must say when it is the wrong shape. `all` ignores its window.
void doubt_line(EmptyingFit& fit, std::span<const Sample> all, const Fits& compared) {
  if (!fit.t50_min || !can_fit(EmptyingModel::powexp, all)) return;
  const auto fitted = [&](EmptyingModel model) {
    return compared.contains(model) ? compared.at(model) : least_squares(model, all);
  };
  const LeastSquares curved = std::ranges::min({fitted(EmptyingModel::linexp), fitted(EmptyingModel::powexp)},
                                               {}, &LeastSquares::squares);
  double line_squares = 0;
  for (const Sample& s : all)
    line_squares += s.weight * square(s.volume_ml - std::max(0.0, (*fit.curve)(s.minute)));
  const double t50 = curved.curve.minute_at(0.5).value_or(*fit.t50_min);
  if (curved.squares > line_squares / (all.size() > 4 ? 5 : 50) || std::abs(t50 / *fit.t50_min - 1) < 0.12)
    return;
  add_finding(
      fit, {"not-a-line", Severity::check,
            fmt::format(
                "The points do not lie on a line. The {} model ({}) follows them better and gives a t50 of "
                "{:.1f} min; choose it.",
                lower_case(title_of(curved.curve.model)), name_of(curved.curve.model), t50),
            curved.curve.model == EmptyingModel::linexp ? Remedy::use_linexp : Remedy::use_powexp});
}

void doubt_repeats(EmptyingFit& fit, std::span<const Sample> samples) {
  std::set<double> minutes;
  for (const Sample& s : samples) minutes.insert(s.minute);
  if (minutes.size() == samples.size()) return;
  add_finding(
      fit,
      {"repeated-times", Severity::check,
       fmt::format("There are {} at only {}, and each counts. Remove any duplicates, and give each visit a "
                   "record of its own.",
                   counted(samples.size(), "point"), counted(minutes.size(), "time"))});
}

/// A curve is no surer than the volumes that it goes through.
void pass_on_verdicts(EmptyingFit& fit, const EmptyingRecord& record) {
  std::vector<double> left_out, doubtful;
  std::set<std::string> methods;
  for (std::size_t i = 0; i < record.points.size(); ++i) {
    const EmptyingPoint& point = record.points[i];
    if (fit.roles[i] == PointRole::fitted) methods.insert(point.volume.method);
    if (fit.roles[i] == PointRole::unusable) left_out.push_back(point.minute);
    if (fit.roles[i] == PointRole::fitted && verdict_of(point.volume.findings) == Verdict::check)
      doubtful.push_back(point.minute);
  }
  if (methods.size() > 1)
    add_finding(fit, {"mixed-methods", Severity::check,
                      fmt::format("The curve mixes methods: {}.", fmt::join(methods, ", "))});
  if (!left_out.empty()) {
    add_finding(fit, {"unusable-points", Severity::note,
                      fmt::format("The curve leaves out {}, at {:.4g} min.",
                                  counted(left_out.size(), "unusable volume"), fmt::join(left_out, ", "))});
  }
  if (!doubtful.empty()) {
    add_finding(fit, {"doubtful-points", Severity::check,
                      fmt::format("The curve rests on {} that should be checked, at {:.4g} min.",
                                  counted(doubtful.size(), "volume"), fmt::join(doubtful, ", "))});
  }
}

std::optional<double> compartment_t50(EmptyingModel model, const EmptyingRecord& record,
                                      std::vector<Sample> samples, double Compartments::* part) {
  std::erase_if(samples, [&](const Sample& s) { return !record.points[s.point].volume.compartments; });
  if (!can_fit(model, samples)) return std::nullopt;
  for (Sample& s : samples) s.volume_ml = *record.points[s.point].volume.compartments.*part;
  Findings ignored;
  return half_time(least_squares(model, samples).curve, samples, ignored);
}

}  // namespace

std::vector<PointRole> roles_of(const EmptyingRecord& record) {
  const EmptyingPoint* next = nullptr;
  for (const EmptyingPoint& point : record.points) {
    if (point.minute > 0 && is_used(point) && (next == nullptr || point.minute < next->minute)) next = &point;
  }
  std::vector<PointRole> roles;
  for (const EmptyingPoint& point : record.points) {
    const bool fasting = point.minute < 0 || (point.minute == 0 && next != nullptr &&
                                              point.volume.volume_ml < next->volume.volume_ml / 2);
    roles.push_back(!point.excluded.empty() ? PointRole::excluded
                    : !is_used(point)       ? PointRole::unusable
                    : fasting               ? PointRole::fasting
                                            : PointRole::fitted);
  }
  return roles;
}

Interval EmptyingFit::band_ml(double minute) const {
  const std::array<double, 3> gradient = curve_gradient(*curve, minute);
  double variance = 0;
  for (std::size_t i = 0; i < band_covariance.size(); ++i)
    variance += gradient[i / 3] * band_covariance[i] * gradient[i % 3];
  const double half_width = std::sqrt(std::max(0.0, variance)), volume_ml = (*curve)(minute);
  return {volume_ml - half_width, volume_ml + half_width};
}

EmptyingFit fit_emptying(const EmptyingRecord& record, const FitOptions& options) {
  EmptyingFit fit{.roles = roles_of(record)};
  std::vector<double> fasting;
  for (std::size_t i = 0; i < record.points.size(); ++i) {
    if (fit.roles[i] == PointRole::fasting) fasting.push_back(record.points[i].volume.volume_ml);
  }
  if (!fasting.empty()) fit.fasting_ml = mean(fasting);

  std::vector<Sample> all = samples_of(record, fit.roles);
  Fits compared = compare_models(fit, all);
  fit.model = options.model.value_or(fit.recommended.value_or(EmptyingModel::linear));
  const bool linear = fit.model == EmptyingModel::linear;
  if (linear && options.model) apply_window(fit, record, options.line_window_min);
  std::vector<Sample> samples = samples_of(record, fit.roles);
  pass_on_verdicts(fit, record);
  if (!can_fit(fit.model, samples)) {
    add_finding(
        fit,
        {"too-few-points", Severity::unusable,
         fmt::format("Too few points: this model needs {} at different times after the meal, and has {}.",
                     parameter_count(fit.model) + 1, samples.size())});
    return fit;
  }
  LeastSquares best =
      !linear && compared.contains(fit.model) ? compared.at(fit.model) : least_squares(fit.model, samples);
  if (const auto outlier = gross_outlier(best, samples)) {
    const EmptyingPoint& point = record.points[*outlier];
    add_finding(fit, {"outlier", Severity::check,
                      fmt::format("The {:.0f} ml at {:g} min is far from a curve that fits all the rest, and "
                                  "was left out. Check it.",
                                  point.volume.volume_ml, point.minute)});
    fit.roles[*outlier] = PointRole::outlier;
    std::erase_if(all, [&](const Sample& s) { return s.point == *outlier; });
    compared.clear();
    samples = samples_of(record, fit.roles);
    best = least_squares(fit.model, samples);
  }
  describe(fit, best, samples, options);
  if (linear) doubt_line(fit, all, compared);
  doubt_repeats(fit, samples);
  fit.proximal_t50_min = compartment_t50(fit.model, record, samples, &Compartments::proximal_ml);
  fit.distal_t50_min = compartment_t50(fit.model, record, samples, &Compartments::distal_ml);
  return fit;
}

}  // namespace cavum
