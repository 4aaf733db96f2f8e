#include "cavum/formats/sequence.h"
#include "cavum/simulation/shapes.h"
#include "support/phantom_scans.h"
#include "support/real_images.h"
#include "validation/experiment.h"

namespace cavum {
namespace {

struct SetScores {
  std::vector<ClickScore> learned, radial;
};

/// It is judged if it has a least Dice.
void put_set(Results& results, const std::string& name, const SetScores& scores,
             std::optional<double> least_dice = {}) {
  const auto& [learned, radial] = scores;
  std::vector<ClickScore> sure;
  std::ranges::copy_if(learned, std::back_inserter(sure),
                       [](const ClickScore& s) { return s.assessment.sure; });
  const auto cell = [&](double value, double least, double most, int decimals) {
    return least_dice ? Results::judged(value, least, most, decimals)
                      : fmt::format("{:.{}f}", value, decimals);
  };
  const auto percent_of_sure = [&](const std::function<bool(const ClickScore&)>& holds) {
    return 100 * real(std::ranges::count_if(sure, holds)) / real(std::max<std::size_t>(sure.size(), 1));
  };
  results.row(
      {name, std::to_string(learned.size()), fmt::format("{:.2f}", mean_of(radial, &ClickScore::dice)),
       cell(mean_of(learned, &ClickScore::dice), least_dice.value_or(0), 1, 3),
       fmt::format("{:.3f}", mean_of(learned, [](const ClickScore& s) { return s.assessment.confidence; })),
       cell(mean_of(learned, &ClickScore::corrected_dice), 0.93, 1, 3),
       cell(100 * real(sure.size()) / real(learned.size()), 50, 100, 0),
       cell(percent_of_sure([](const ClickScore& s) { return s.dice < 0.8; }), 0, 5, 1),
       fmt::format("{:.0f}", percent_of_sure([](const ClickScore& s) {
                     return std::abs(s.radius_error) < 1.96 * s.assessment.edge_error;
                   }))});
}

void put_sets(Results& results, const char* title, const Path& folder, double least_dice,
              const std::function<std::vector<std::string>(const Path&)>& names_in) {
  results.table(title, {"Set", "Images", "Radial: Dice", "One click: Dice", "Its expected Dice",
                        "With two wall clicks: Dice", "Sure (%)", "Of those, under 0.8 (%)",
                        "Of those, radius within its 95 % limits (%)"});
  std::vector<Path> sets{std::filesystem::directory_iterator(folder), {}};
  std::ranges::sort(sets);
  const auto learned = learned_outliner(), radial = radial_outliner();
  SetScores all;
  for (const Path& set : sets) {
    SetScores own;
    for (const std::string& name : names_in(set)) {
      const RealImage image(set, name);
      all.learned.push_back(own.learned.emplace_back(score_clicks(*learned, image, 2)));
      all.radial.push_back(own.radial.emplace_back(score_clicks(*radial, image, 0)));
    }
    if (!own.learned.empty()) put_set(results, set.filename(), own);
  }
  if (!all.learned.empty()) put_set(results, "All", all, least_dice);
}

void validate_tumour(Results& results) {
  Findings ignored;
  const Recording recording = read_sequence(real_data("tumour/tumour-x10.igs.mha"), {}, ignored);
  std::vector<Image> images(recording.sweep.frames.size());
  std::ranges::generate(images, recording.next_image);
  const std::vector<ImageStack> stacks{
      {std::make_shared<const Sweep>(recording.sweep), [&](std::size_t frame) { return images[frame]; }}};
  const auto outliner = learned_outliner();
  std::vector<double> volumes, half_widths;
  Random random(5);
  // The middle of the tumour and its radius, in pixels, are interpolated between three frames.
  for (std::size_t frame = 80; frame <= 200; frame += 5) {
    const double along = frame < 144 ? (real(frame) - 91) / 53 : (real(frame) - 144) / 52;
    const Vec2 middle =
        frame < 144 ? lerp(Vec2{130, 108}, {160, 118}, along) : lerp(Vec2{160, 118}, {150, 123}, along);
    const Vec2 seed = middle + unit_at(random.uniform(0, 2 * pi)) * random.uniform(0, 25);
    const VolumeResult result = volume_of_the_sure(stacks, from_one_click(*outliner, stacks, 0, frame, seed));
    volumes.push_back(result.volume_ml);
    results.count_verdict("Volumes of the real tumour from one click", result.findings);
    half_widths.push_back(50 * (result.interval_ml->high - result.interval_ml->low) / result.volume_ml);
  }
  results.table(
      "A real sweep through a tumour, from one click",
      {"Clicks tried", "Least (ml)", "Median (ml)", "Most (ml)", "Median half-width of the interval (%)"});
  results.row({std::to_string(volumes.size()), Results::judged(std::ranges::min(volumes), 175, 200, 0),
               fmt::format("{:.0f}", quantile(volumes, 0.5)),
               Results::judged(std::ranges::max(volumes), 175, 200, 0),
               fmt::format("{:.0f}", quantile(half_widths, 0.5))});
}

void validate_simulated_stomachs(Results& results) {
  results.table("Simulated stomachs, from one click",
                {"Stomach (ml)", "Scans", "Mean error (%)", "Worst (%)", "Median half-width (%)",
                 "Intervals that hold the truth"});
  const auto outliner = learned_outliner();
  for (const int true_ml : {120, 300, 500, 900}) {
    std::vector<double> errors, half_widths;
    int held = 0;
    for (std::uint64_t seed = 700; seed < 704; ++seed) {
      const std::vector<SimulatedSweep> sweeps =
          simulate_scan(stomach_shape(true_ml), {.seed = seed + true_ml});
      const std::vector stacks = stacks_of(sweeps);
      // A person clicks somewhere in the inner half of the lumen, not at its centre.
      const std::size_t stack = seed % 2, frame = 5 + 3 * (seed - 700);
      const Polygon wall = sweeps[stack].walls_px(frame).at(0);
      const Vec2 click = lerp(centroid(wall), wall[frame * 37 % wall.size()], 0.4);
      const VolumeResult result =
          volume_of_the_sure(stacks, from_one_click(*outliner, stacks, stack, frame, click));
      errors.push_back(100 * (result.volume_ml / true_ml - 1));
      half_widths.push_back(50 * (result.interval_ml->high - result.interval_ml->low) / result.volume_ml);
      results.count_verdict("Simulated volumes from one click", result.findings);
      held += result.interval_ml->contains(true_ml) ? 1 : 0;
    }
    results.row({std::to_string(true_ml), std::to_string(errors.size()), fmt::format("{:+.2f}", mean(errors)),
                 Results::judged(std::max(-std::ranges::min(errors), std::ranges::max(errors)), 0, 2),
                 fmt::format("{:.1f}", quantile(half_widths, 0.5)), std::to_string(held)});
  }
}

}  // namespace

void validate_real_images(Results& results) {
  if (exists(real_data("bmode"))) {
    put_sets(results, "Real images of the kinds that the model was trained on", real_data("bmode"), 0.89,
             [](const Path& set) { return kept_from_training(set.filename(), "test"); });
  }
  if (const char* folder = std::getenv("CAVUM_UNSEEN_DATA")) {
    put_sets(results, "Real images of sets that it never saw", folder, 0.88, [](const Path& set) {
      return exists(set / "index.csv") ? column_of(set / "index.csv", 0) : std::vector<std::string>{};
    });
  }
}

void validate_outlining(Results& results) {
  if (exists(real_data("tumour/tumour-x10.igs.mha"))) validate_tumour(results);
  validate_simulated_stomachs(results);
}

}  // namespace cavum
