#include "cavum/formats/emptying_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cavum/core/text.h"
#include "cavum/core/vec.h"
#include "file_probe.h"

namespace cavum {
namespace {

const std::vector<Column> columns{
    {"minute",
     {"minutes", "min", "time_min", "time_minutes", "t_min", "time", "t", "clock", "clock_time", "time_h",
      "time_hours", "hour", "hours", "time_s", "time_sec", "time_seconds", "seconds"},
     true},
    {"volume_ml",
     {"vol", "volume", "vol_ml", "ml", "gastric_volume_ml", "gastric_volume", "volume_l", "vol_l"}},
    {"visit", {"session", "day", "period"}},
    {"record", {"record_id", "exam", "id"}},
    {"subject", {"subject_id", "patient", "patient_id", "name"}},
    {"group", {}},
    {"low_ml", {}},
    {"high_ml", {}},
    {"proximal_ml", {"proximal"}},
    {"distal_ml", {"distal"}},
    {"excluded", {"exclude"}},
    {"meal_time", {}},
    {"simulated", {}},
    {"verdict", {}},
    {"notes", {"note", "comment", "comments"}},
};

constexpr double minutes_a_day = 1440;

/// What turns a column's figures into minutes or ml, by the last word of its heading.
double unit_factor(const std::string& heading) {
  std::string text = lower_case(heading);
  std::ranges::replace_if(text, [](char c) { return c < 'a' || c > 'z'; }, ' ');
  const std::map<std::string_view, double> factors{{"h", 60},       {"hour", 60},      {"hours", 60},
                                                   {"s", 1 / 60.0}, {"sec", 1 / 60.0}, {"seconds", 1 / 60.0},
                                                   {"l", 1000}};
  const auto parts = words(text);
  return !parts.empty() && factors.contains(parts.back()) ? factors.at(parts.back()) : 1;
}

class RecordReader {
 public:
  RecordReader(const Table& table, std::string fallback_name, std::optional<double> meal_clock_min,
               Findings& findings)
      : table_(table),
        fallback_name_(std::move(fallback_name)),
        meal_clock_min_(meal_clock_min),
        findings_(findings) {
    append(findings, table.findings());
  }

  std::vector<EmptyingRecord> read() {
    const auto volume_column = table_.find("volume_ml");
    if (!volume_column && (table_.find("record") || table_.find("subject"))) {
      throw InputError(
          "There is no column named volume_ml. Add it, or rename the one that holds the volumes in ml.");
    }
    for (const TableRow& row : table_.rows()) {
      if (volume_column) {
        add_long_row(row, *volume_column);
      } else {
        add_wide_row(row);
      }
    }
    std::erase_if(entries_, [](const Entry& entry) { return entry.record.points.empty(); });
    if (entries_.empty())
      throw InputError("There are no volumes. Put them in ml in a column named volume_ml.");
    if (!blank_lines_.empty()) {
      findings_.push_back({"rows-without-volume", Severity::note,
                           fmt::format("{} without a volume left out, the first on line {}.",
                                       counted(blank_lines_.size(), "row"), blank_lines_[0])});
    }
    std::vector<EmptyingRecord> records;
    records.reserve(entries_.size());
    for (Entry& entry : entries_) records.push_back(finished(std::move(entry)));
    if (guessed_meal_)
      findings_.push_back(
          {"no-meal-time", Severity::check,
           "No meal time was given, so clock times count from the first one of each record."});
    return records;
  }

 private:
  struct Entry {
    EmptyingRecord record;
    bool by_clock = false;
    std::optional<double> meal_clock_min;
  };

  Entry& entry_for(const std::string& name, const std::string& subject, const std::string& group) {
    // One name may stand in several groups or under several subjects, as in a crossover study.
    const auto [place, is_new] = places_.try_emplace({name, subject, group}, entries_.size());
    if (is_new) entries_.push_back({{name, subject.empty() ? name : subject, group}, false, meal_clock_min_});
    return entries_[place->second];
  }

  void add_point(Entry& entry, const TableRow& row, std::size_t column, VolumeSummary volume) {
    if (volume.volume_ml < 0 || volume.volume_ml > 1e5) {
      throw Table::fault(row,
                         fmt::format("{} is no volume in ml. Correct it.", in_quotes(row.cells[column])));
    }
    const auto clock = parse_clock_minutes(table_.text(row, "minute"));
    const auto minute = clock ? clock : converted_number(row, *table_.find("minute"), "min");
    if (!minute) throw Table::fault(row, "The time is missing. Fill it in or remove the row.");
    if (!clock && std::abs(*minute) > 1e5)
      throw Table::fault(row, "The time is not in minutes after the meal. Correct it.");
    if (!entry.record.points.empty() && entry.by_clock != clock.has_value()) {
      throw Table::fault(row, "Minutes and clock times are mixed. Use one form for the whole record.");
    }
    entry.by_clock = clock.has_value();
    if (const std::string meal = table_.text(row, "meal_time"); clock && !meal.empty()) {
      entry.meal_clock_min = parse_clock_minutes(meal);
      if (!entry.meal_clock_min)
        throw Table::fault(row, fmt::format("{} is no clock time. Write it as HH:MM.", in_quotes(meal)));
    }
    entry.record.simulated = entry.record.simulated || is_set(table_.text(row, "simulated"));
    if (const auto verdict = from_name<Verdict>(lower_case(table_.text(row, "verdict")));
        verdict > Verdict::good) {
      add_finding(volume,
                  {"marked-in-table", verdict == Verdict::check ? Severity::check : Severity::unusable,
                   fmt::format("The table gives this volume the verdict {}.", in_quotes(name_of(*verdict)))});
    }
    const std::string reason = table_.text(row, "excluded");
    entry.record.points.push_back({*minute, std::move(volume), is_set(reason) ? reason : ""});
  }

  std::optional<double> converted_number(const TableRow& row, std::size_t column,
                                         std::string_view unit) const {
    const double factor = unit_factor(table_.headings()[column]);
    const auto value = table_.number(row, column, factor == 1 ? unit : "");
    return value ? std::optional(*value * factor) : std::nullopt;
  }

  static bool is_set(const std::string& cell) {
    return std::ranges::count(std::array{"", "0", "no", "n", "false", "na", "-"}, lower_case(cell)) == 0;
  }

  void add_long_row(const TableRow& row, std::size_t volume_column) {
    const auto optional_ml = [&](std::string_view name) {
      const auto column = table_.find(name);
      return column ? converted_number(row, *column, "ml") : std::nullopt;
    };
    // A spreadsheet may name a record on its first row only.
    const std::string name = table_.text(row, "record"), subject = table_.text(row, "subject"),
                      group = table_.text(row, "group");
    const bool same = (name.empty() || name == name_) && (subject.empty() || subject == subject_);
    if (!same || !group.empty()) group_ = group;
    if (const std::string visit = table_.text(row, "visit"); !same || !visit.empty()) visit_ = visit;
    if (!same) std::tie(name_, subject_) = std::tie(name, subject);
    const auto volume_ml = optional_ml("volume_ml");
    if (!volume_ml) return blank_lines_.push_back(row.line);
    VolumeSummary volume{"entered", *volume_ml};
    if (const auto low = optional_ml("low_ml"), high = optional_ml("high_ml"); low && high) {
      if (*low > *volume_ml || *high < *volume_ml)
        throw Table::fault(row, "The volume is not between low_ml and high_ml. Correct them.");
      volume.interval_ml = {*low, *high};
    }
    if (const auto proximal = optional_ml("proximal_ml"), distal = optional_ml("distal_ml");
        proximal && distal) {
      volume.compartments = {*proximal, *distal};
    }
    const std::string& shown = !name_.empty() ? name_ : !subject_.empty() ? subject_ : fallback_name_;
    const bool by_visit = !visit_.empty();
    add_point(entry_for(by_visit ? fmt::format("{} {}", shown, visit_) : shown,
                        by_visit && subject_.empty() ? shown : subject_, group_),
              row, volume_column, volume);
  }

  void add_wide_row(const TableRow& row) {
    const auto& headings = table_.headings();
    for (std::size_t c = 0; c < headings.size(); ++c) {
      if (headings[c].empty() ||
          std::ranges::any_of(columns, [&](const Column& known) { return table_.find(known.name) == c; }))
        continue;
      if (std::ranges::count(headings, headings[c]) > 1) {
        throw InputError(fmt::format("Two columns are named {}. Rename one.", in_quotes(headings[c])));
      }
      Entry& entry = entry_for(headings[c], "", table_.text(row, "group"));
      if (const auto volume_ml = table_.number(row, c, "ml"))
        add_point(entry, row, c, {"entered", *volume_ml});
    }
  }

  EmptyingRecord finished(Entry entry) {
    auto& points = entry.record.points;
    if (entry.by_clock) {
      // Counting within half a day of the start carries a series across midnight.
      const double start = entry.meal_clock_min.value_or(points[0].minute);
      const auto on_a_dial = [](const EmptyingPoint& point) {
        return point.minute >= 60 && point.minute < 13 * 60;
      };
      const EmptyingPoint early = std::ranges::min(points, {}, &EmptyingPoint::minute);
      const bool past_noon = std::ranges::all_of(points, on_a_dial) && start - early.minute > 6 * 60;
      if (past_noon)
        findings_.push_back(
            {"twelve-hour-clock", Severity::note,
             fmt::format("The times of {} were read from a 12-hour clock, running on past 12:59.",
                         in_quotes(entry.record.name))});
      for (EmptyingPoint& point : points) {
        point.minute = std::remainder(
            point.minute - start + (past_noon && start - point.minute > 6 * 60 ? minutes_a_day / 2 : 0),
            minutes_a_day);
      }
      const double first =
          entry.meal_clock_min ? 0 : std::ranges::min(points, {}, &EmptyingPoint::minute).minute;
      for (EmptyingPoint& point : points) point.minute -= first;
      guessed_meal_ = guessed_meal_ || !entry.meal_clock_min;
    }
    std::ranges::sort(points, {},
                      [](const EmptyingPoint& p) { return std::pair(p.minute, p.volume.volume_ml); });
    return std::move(entry.record);
  }

  const Table& table_;
  std::string fallback_name_;
  std::optional<double> meal_clock_min_;
  Findings& findings_;
  std::vector<Entry> entries_;
  std::map<std::array<std::string, 3>, std::size_t> places_;
  std::string name_, subject_, group_, visit_;
  std::vector<std::size_t> blank_lines_;
  bool guessed_meal_ = false;
};

/// Headings for cells whose first row already holds a time.
std::string missing_headings(std::string_view text) {
  const std::string_view first = split(trimmed(text), '\n')[0];
  const char separator = first.find('\t') != std::string_view::npos  ? '\t'
                         : first.find(';') != std::string_view::npos ? ';'
                                                                     : ',';
  const auto cells = split(first, separator);
  if (cells.size() < 2 || trimmed(cells[0]).find_first_of("-0123456789") != 0) return "";
  if (cells.size() == 2) return fmt::format("minute{}volume_ml\n", separator);
  std::string headings = "minute";
  for (std::size_t c = 1; c < cells.size(); ++c) headings += fmt::format("{}Column {}", separator, c + 1);
  return headings + '\n';
}

}  // namespace

std::vector<EmptyingRecord> read_emptying_table(const Path& path, std::optional<double> meal_clock_min,
                                                Findings& findings) {
  return about(path.string(), [&] {
    return RecordReader(Table::read(path, columns), decode_text(plain_name(path)), meal_clock_min, findings)
        .read();
  });
}

std::vector<Column> emptying_headings() { return {columns[0], columns[1], {"x_mm", {"x"}}}; }

/// It has a column of times, and no positions as outlines have.
bool is_emptying_table(const FileProbe& file) {
  return file.table().has(columns[0]) && !file.table().has({"x_mm", {"x"}});
}

std::vector<EmptyingRecord> parse_emptying_cells(const std::string& utf8,
                                                 std::optional<double> meal_clock_min, Findings& findings) {
  const std::string text = decode_text(utf8);
  return RecordReader(Table::parse(missing_headings(text) + text, columns), "Pasted", meal_clock_min,
                      findings)
      .read();
}

}  // namespace cavum
