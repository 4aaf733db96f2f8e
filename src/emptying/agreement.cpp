#include "cavum/emptying/agreement.h"

#include <fmt/core.h>

#include <algorithm>

#include "cavum/core/student.h"
#include "cavum/core/text.h"

namespace cavum {
namespace {

const EmptyingRecord* partner_of(const EmptyingRecord& record, std::span<const EmptyingRecord> others) {
  const auto same_subject = [&](const EmptyingRecord& other) {
    return other.subject == record.subject && other.group == record.group;
  };
  const auto same_name = [&](const EmptyingRecord& other) { return other.name == record.name; };
  const auto both = [&](const EmptyingRecord& other) { return same_name(other) && same_subject(other); };
  const auto only = [&](auto matches) {
    return std::ranges::count_if(others, matches) == 1 ? &*std::ranges::find_if(others, matches) : nullptr;
  };
  for (const EmptyingRecord* found : {only(both), only(same_name), only(same_subject)}) {
    if (found != nullptr) return found;
  }
  return nullptr;
}

std::size_t point_count(std::span<const EmptyingRecord> records) {
  std::size_t count = 0;
  for (const EmptyingRecord& record : records) count += record.points.size();
  return count;
}

}  // namespace

Agreement agreement_of(std::vector<Vec2> pairs) {
  if (pairs.size() < 3) {
    throw InputError(fmt::format(
        "Agreement needs at least 3 pairs of volumes, and has {}. Check that names and minutes match.",
        pairs.size()));
  }
  std::vector<double> differences(pairs.size());
  std::ranges::transform(pairs, differences.begin(), [](Vec2 pair) { return pair.y - pair.x; });
  const double n = real(pairs.size()), bias = mean(differences), sd = standard_deviation(differences);
  const double half_width = t_95(n - 1) * sd / std::sqrt(n);
  return {std::move(pairs),
          bias,
          sd,
          {bias - half_width, bias + half_width},
          {bias - 1.96 * sd, bias + 1.96 * sd}};
}

Agreement agreement_of(std::span<const EmptyingRecord> first, std::span<const EmptyingRecord> second) {
  std::vector<Vec2> pairs;
  std::string example;
  std::size_t doubtful = 0;
  for (const EmptyingRecord& record : first) {
    const EmptyingRecord* partner =
        first.size() == 1 && second.size() == 1 ? second.data() : partner_of(record, second);
    if (partner == nullptr) {
      example = fmt::format(", such as those of {}", record.name);
      continue;
    }
    std::vector<EmptyingPoint> unused = partner->points;
    for (const EmptyingPoint& point : record.points) {
      const auto match = std::ranges::find_if(
          unused, [&](const EmptyingPoint& other) { return std::abs(other.minute - point.minute) < 0.05; });
      if (match == unused.end()) {
        example = fmt::format(", such as {} at {:g} min", record.name, point.minute);
        continue;
      }
      if (is_used(point) && is_used(*match)) {
        pairs.push_back({point.volume.volume_ml, match->volume.volume_ml});
        doubtful +=
            std::max(verdict_of(point.volume.findings), verdict_of(match->volume.findings)) == Verdict::check
                ? 1
                : 0;
      }
      unused.erase(match);
    }
  }
  Agreement result = agreement_of(std::move(pairs));
  if (doubtful > 0) {
    add_finding(result, {"doubtful-points", Severity::check,
                         fmt::format("The comparison rests on {} that should be checked.",
                                     counted(doubtful, "pair"))});
  }
  if (const std::size_t total = point_count(first) + point_count(second); total > 2 * result.pairs.size()) {
    add_finding(result, {"unpaired-volumes", Severity::note,
                         fmt::format("{} excluded or without a partner left out{}.",
                                     counted(total - 2 * result.pairs.size(), "volume"), example)});
  }
  return result;
}

}  // namespace cavum
