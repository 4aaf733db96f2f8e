#include "cavum/core/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <regex>

namespace cavum {

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank :
         {" ", "\t", "\r", "\n", "\x1a", "\u00a0", "\u202f", "\u200b", "\ufeff"}) {
      while (text.starts_with(blank)) text.remove_prefix(blank.size());
      while (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> words(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  std::vector<std::string_view> result;
  for (std::size_t start = text.find_first_not_of(blanks); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(blanks, start);
    result.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(blanks, end);
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> result;
  for (;;) {
    const std::size_t end = text.find(separator);
    result.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return result;
    text.remove_prefix(end + 1);
  }
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<std::vector<double>> parse_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (const std::string_view word : words(text)) {
    const auto number = parse_number(word);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

std::optional<double> parse_clock_minutes(std::string_view text) {
  static const std::regex form(
      R"((?:(\d{4})-(\d\d)-(\d\d)[ t]+|\d+[./-]\d+[./-]\d+,? +)?)"
      R"((\d\d?)[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?[^ap\d:]{0,3}(?:([ap])\.?m\.?)?)");
  const std::string lower = lower_case(trimmed(text));
  std::smatch parts;
  if (lower.size() > 40 || !std::regex_match(lower, parts, form)) return std::nullopt;
  int hour = std::stoi(parts[4]);
  if (hour > (parts[7].matched ? 12 : 24)) return std::nullopt;
  if (parts[7].matched) hour = hour % 12 + (parts[7] == "p" ? 12 : 0);
  double minutes = hour * 60 + std::stoi(parts[5]) + parse_number(parts[6].str()).value_or(0) / 60;
  if (parts[1].matched) {
    const auto date = std::chrono::year(std::stoi(parts[1])) / std::stoi(parts[2]) / std::stoi(parts[3]);
    if (!date.ok()) return std::nullopt;
    minutes += 1440.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
  }
  return minutes;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 40);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
    --length;  // keep characters whole
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

}  // namespace cavum
