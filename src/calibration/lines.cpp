#include <algorithm>

#include "cavum/calibration/echoes.h"
#include "cavum/core/parallel.h"
#include "cavum/core/statistics.h"

namespace cavum {
namespace {

constexpr int strip_count = 48;

/// The mean grey of each row of each upright strip.
GreyImage strips_of(const GreyImage& grey, const EchoRegion& region) {
  GreyImage strips(strip_count, grey.height);
  std::array<float, strip_count> widths{};
  for (int x = 0; x < grey.width; ++x) ++widths[x * strip_count / grey.width];
  for (int y = 0; y < grey.height; ++y) {
    for (int x = 0; x < grey.width; ++x) {
      const int strip = x * strip_count / grey.width;
      if (region.contains({real(x), real(y)})) strips.at(strip, y) += grey.at(x, y) / widths[strip];
    }
  }
  return strips;
}

void remove_what_stays(std::vector<GreyImage>& frames) {
  parallel_for(frames[0].values.size(), [&](std::size_t cell) {
    std::vector<double> values(frames.size());
    std::ranges::transform(frames, values.begin(),
                           [&](const GreyImage& frame) { return frame.values[cell]; });
    const auto usual = static_cast<float>(quantile(values, 0.1));
    for (GreyImage& frame : frames) frame.values[cell] = std::max(0.0F, frame.values[cell] - usual);
  });
}

/// Up to two bright bands in each strip, each at its centre. Their x is the strip's number.
std::vector<EchoDot> bands_in(GreyImage strips) {
  const double least = std::max(0.1 * std::ranges::max(strips.values),
                                4 * quantile({strips.values.begin(), strips.values.end()}, 0.75));
  std::vector<EchoDot> bands;
  for (int strip = 0; strip < strip_count; ++strip) {
    for (int band = 0; band < 2; ++band) {
      int peak = 0;
      for (int y = 1; y < strips.height; ++y) peak = strips.at(strip, y) > strips.at(strip, peak) ? y : peak;
      const double height = strips.at(strip, peak);
      if (height <= least) break;
      int y = peak;
      while (y > 0 && strips.at(strip, y - 1) > height / 4) --y;
      double total = 0, moment = 0;
      for (; y < strips.height && strips.at(strip, y) > height / 4; ++y) {
        const double weight = std::max(0.0, std::exchange(strips.at(strip, y), 0.0F) - height / 2);
        total += weight;
        moment += weight * y;
      }
      bands.push_back({{real(strip), moment / total}, height});
    }
  }
  return bands;
}

std::optional<EchoLine> line_through(std::span<const EchoDot> bands, const ImageFormat& format) {
  const double tolerance_px = std::max(2.0, format.height / 150.0);
  const auto near = [&](const Line& line, const EchoDot& band) {
    return std::abs(line.intercept + line.slope * band.pixel.x - band.pixel.y) < tolerance_px;
  };
  Line best;
  double most = 0;
  for (const EchoDot& a : bands) {
    for (const EchoDot& b : bands) {
      if (b.pixel.x < a.pixel.x + 3) continue;
      const double slope = (b.pixel.y - a.pixel.y) / (b.pixel.x - a.pixel.x);
      const Line line{a.pixel.y - slope * a.pixel.x, slope};
      double support = 0;
      for (const EchoDot& band : bands) support += near(line, band) ? band.strength : 0;
      if (support > most) std::tie(most, best) = std::tie(support, line);
    }
  }
  std::vector<double> x, y;
  for (const EchoDot& band : bands) {
    if (!near(best, band)) continue;
    x.push_back(band.pixel.x);
    y.push_back(band.pixel.y);
  }
  if (most == 0 || x.size() < 8 || real(x.size()) < 0.6 * (x.back() - x.front())) return std::nullopt;
  // A strip at either end may be cut by the picture's border, which shifts its band.
  const Line line = fit_line(std::span(x).subspan(1, x.size() - 2), std::span(y).subspan(1, y.size() - 2));
  const auto end_at = [&](double strip) {
    return Vec2{(strip + 0.5) * format.width / strip_count - 0.5, line.intercept + line.slope * strip};
  };
  return EchoLine{end_at(x.front()), end_at(x.back())};
}

}  // namespace

std::vector<std::optional<EchoLine>> find_lines(const Recording& recording, const Progress& progress) {
  const Sweep& sweep = recording.sweep;
  std::vector<std::optional<EchoLine>> lines(sweep.frames.size());
  if (sweep.format.width < strip_count || lines.empty()) return lines;
  std::vector<GreyImage> frames;
  for (std::size_t frame = 0; frame < lines.size(); ++frame) {
    progress.report(frame, lines.size());
    frames.push_back(strips_of(to_grey(recording.next_image()), sweep.region));
  }
  remove_what_stays(frames);
  parallel_for(lines.size(), [&](std::size_t frame) {
    if (sweep.frames[frame].has_image)
      lines[frame] = line_through(bands_in(std::move(frames[frame])), sweep.format);
  });
  return lines;
}

}  // namespace cavum
