#include "cavum/cardiac/beats.h"

#include <fmt/core.h>

#include <algorithm>

#include "cavum/core/statistics.h"

namespace cavum {
namespace {

using Signal = std::vector<double>;

/// Two passes of a centred mean over `width` samples, so nothing is delayed.
Signal smoothed_over(Signal signal, double width) {
  const auto reach = static_cast<std::ptrdiff_t>(width / 2), count = std::ssize(signal);
  Signal sums(signal.size() + 1);
  for (int pass = 0; pass < 2; ++pass) {
    for (std::ptrdiff_t i = 0; i < count; ++i) sums[i + 1] = sums[i] + signal[i];
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const std::ptrdiff_t from = std::max<std::ptrdiff_t>(0, i - reach), to = std::min(count, i + reach + 1);
      signal[i] = (sums[to] - sums[from]) / real(to - from);
    }
  }
  return signal;
}

Signal band_of(const Ecg& ecg, double fine_s, double coarse_s) {
  const Signal raw(ecg.mv.begin(), ecg.mv.end()),
      slow = smoothed_over(raw, std::max(2.0, coarse_s * ecg.rate_hz));
  Signal band = smoothed_over(raw, fine_s * ecg.rate_hz);
  for (std::size_t i = 0; i < band.size(); ++i) band[i] -= slow[i];
  return band;
}

/// The RMS of the band in which a QRS complex is strong, and mains hum and T waves are weak.
Signal qrs_envelope(const Ecg& ecg) {
  Signal envelope = band_of(ecg, 0.02, 0.07);
  for (double& value : envelope) value *= value;
  envelope = smoothed_over(envelope, 0.08 * ecg.rate_hz);
  for (double& value : envelope) value = std::sqrt(std::max(value, 0.0));
  return envelope;
}

struct Bump {
  double time_s, height, usual = 0;  ///< `usual` is the height of the beats round it.
  double steepest = 0;
};

std::vector<Bump> bumps_of(const Ecg& ecg, const Signal& envelope) {
  constexpr double refractory_s = 0.2, usual_over_s = 5;
  std::vector<Bump> bumps;
  for (std::size_t i = 1; i + 1 < envelope.size(); ++i) {
    if (envelope[i] <= envelope[i - 1] || envelope[i] < envelope[i + 1]) continue;
    const Bump bump{ecg.time_s(i), envelope[i]};
    if (bumps.empty() || bump.time_s - bumps.back().time_s > refractory_s) bumps.push_back(bump);
    if (bump.height > bumps.back().height) bumps.back() = bump;
  }
  // Even a slow heart beats every two and a half seconds, so that many of the highest bumps are beats.
  const Signal trace = band_of(ecg, 0.012, 0.25);
  for (Bump& bump : bumps) {
    const auto middle = static_cast<std::size_t>((bump.time_s - ecg.start_s) * ecg.rate_hz),
               reach = static_cast<std::size_t>(0.07 * ecg.rate_hz);
    for (std::size_t i = middle - std::min(middle, reach); i + 1 < std::min(trace.size(), middle + reach);
         ++i)
      bump.steepest = std::max(bump.steepest, std::abs(trace[i + 1] - trace[i]));
    Signal near;
    const auto first = std::ranges::lower_bound(bumps, bump.time_s - usual_over_s, {}, &Bump::time_s);
    for (auto other = first; other != bumps.end() && other->time_s < bump.time_s + usual_over_s; ++other)
      near.push_back(other->height);
    const double span_s =
        std::min(ecg.end_s(), bump.time_s + usual_over_s) - std::max(ecg.start_s, bump.time_s - usual_over_s);
    std::ranges::sort(near, std::greater());
    bump.usual = near[std::min(near.size() - 1, static_cast<std::size_t>(span_s / 2.6))];
  }
  return bumps;
}

std::vector<Bump> beats_among(const std::vector<Bump>& bumps, double floor) {
  std::vector<Bump> strong, beats;
  for (const Bump& bump : bumps) {
    const bool t_wave =
        !strong.empty() && bump.time_s - strong.back().time_s < 0.4 &&
        (bump.height < 0.6 * strong.back().height || bump.steepest < 0.5 * strong.back().steepest);
    if (bump.height < std::max(0.4 * bump.usual, floor) || t_wave) continue;
    if (!strong.empty() && bump.time_s - strong.back().time_s < 0.3 &&
        strong.back().height < 0.6 * bump.height)
      strong.pop_back();
    strong.push_back(bump);
  }
  // A pause may hide a weak beat.
  for (std::size_t i = 0; i < strong.size(); ++i) {
    const std::size_t from = i < 5 ? 0 : i - 5, to = std::min(strong.size() - 1, i + 4);
    while (i > 0 && strong[i].time_s - beats.back().time_s >
                        1.5 * (strong[to].time_s - strong[from].time_s) / real(to - from)) {
      const auto first = std::ranges::lower_bound(bumps, beats.back().time_s + 0.42, {}, &Bump::time_s),
                 end = std::ranges::lower_bound(bumps, strong[i].time_s - 0.3, {}, &Bump::time_s);
      const auto best = first < end ? std::ranges::max_element(first, end, {}, &Bump::height) : end;
      if (best == end || best->height < std::max(0.22 * best->usual, floor)) break;
      beats.push_back(*best);
    }
    beats.push_back(strong[i]);
  }
  return beats;
}

/// The time, between samples, at which `sign` times the signal is greatest near `time_s`; and that value.
Vec2 extreme_near(const Ecg& ecg, const Signal& signal, double time_s, double reach_s, double sign) {
  const auto index = [&](double t) {
    return static_cast<std::size_t>(
        std::clamp(std::round((t - ecg.start_s) * ecg.rate_hz), 1.0, real(signal.size() - 2)));
  };
  std::size_t best = index(time_s - reach_s);
  for (std::size_t i = best; i <= index(time_s + reach_s); ++i)
    best = sign * signal[i] > sign * signal[best] ? i : best;
  const double bend = signal[best - 1] - 2 * signal[best] + signal[best + 1];
  const double shift =
      sign * bend < 0 ? std::clamp((signal[best - 1] - signal[best + 1]) / (2 * bend), -0.5, 0.5) : 0;
  return {ecg.time_s(best) + shift / ecg.rate_hz, sign * signal[best]};
}

}  // namespace

std::vector<double> find_r_peaks(const Ecg& ecg) {
  if (ecg.mv.size() < 3 || ecg.end_s() - ecg.start_s < 1)
    throw InputError("The ECG is shorter than a second. Record it for longer.");
  if (ecg.rate_hz < 49) {
    throw InputError(
        fmt::format("The ECG has {:.3g} samples a second, and needs 50. Check that its times are in seconds.",
                    ecg.rate_hz));
  }
  const auto [low, high] = std::ranges::minmax(ecg.mv);
  const Signal envelope = qrs_envelope(ecg);
  const std::vector<Bump> beats =
      beats_among(bumps_of(ecg, envelope), std::max(0.06 * quantile(envelope, 0.98), 1e-4 * (high - low)));
  Signal heights(beats.size());
  std::ranges::transform(beats, heights.begin(), &Bump::height);
  if (low == high || beats.empty() || quantile(heights, 0.6) < 2.4 * quantile(envelope, 0.25))
    throw InputError("The ECG is flat or only noise, and shows no heartbeats. Check the electrodes.");

  // One polarity serves all beats that have it, or the peak would hop between R and S.
  const Signal deflection = band_of(ecg, 0.01, 0.25);
  double upward = 0;
  for (const Bump& beat : beats)
    upward += 1.3 * extreme_near(ecg, deflection, beat.time_s, 0.07, 1).y >
                      extreme_near(ecg, deflection, beat.time_s, 0.07, -1).y
                  ? 1
                  : -1;
  const double sign = upward >= 0 ? 1 : -1;
  std::vector<double> peaks;
  for (const Bump& beat : beats) {
    const Vec2 usual = extreme_near(ecg, deflection, beat.time_s, 0.07, sign),
               other = extreme_near(ecg, deflection, beat.time_s, 0.07, -sign);
    peaks.push_back(other.y > 2.5 * usual.y ? other.x : usual.x);
  }
  return peaks;
}

double nearest_deflection(const Ecg& ecg, double time_s, double reach_s) {
  if (ecg.mv.size() < 3 || time_s < ecg.start_s || time_s > ecg.end_s()) return time_s;
  const Signal deflection = band_of(ecg, 0.01, 0.25);
  const Vec2 up = extreme_near(ecg, deflection, time_s, reach_s, 1),
             down = extreme_near(ecg, deflection, time_s, reach_s, -1);
  return up.y >= down.y ? up.x : down.x;
}

std::vector<Beat> beats_between(std::span<const RPeak> peaks, double tolerance) {
  std::vector<Beat> beats;
  Signal lengths;
  for (std::size_t i = 0; i + 1 < peaks.size(); ++i) {
    beats.push_back({peaks[i].time_s, peaks[i + 1].time_s,
                     peaks[i].excluded ? BeatVerdict::excluded : BeatVerdict::used});
    if (!peaks[i].excluded) lengths.push_back(peaks[i + 1].time_s - peaks[i].time_s);
  }
  if (lengths.empty()) return beats;
  std::ranges::sort(lengths);
  const double usual_s = lengths[lengths.size() / 2];
  for (Beat& beat : beats) {
    if (beat.verdict == BeatVerdict::used &&
        std::abs(beat.end_s - beat.start_s - usual_s) > tolerance * usual_s)
      beat.verdict = BeatVerdict::irregular;
  }
  return beats;
}

std::optional<double> phase_at(std::span<const Beat> beats, double time_s) {
  const auto beat = std::ranges::upper_bound(beats, time_s, {}, &Beat::end_s);
  if (beat == beats.end() || time_s < beat->start_s || beat->verdict != BeatVerdict::used)
    return std::nullopt;
  return (time_s - beat->start_s) / (beat->end_s - beat->start_s);
}

}  // namespace cavum
