#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// UTF-8 text, whatever the locale.
namespace cavum {

/// Without white space at either end, no-break spaces and byte-order marks included.
std::string_view trimmed(std::string_view text);

/// ASCII letters only.
std::string lower_case(std::string_view text);

/// The pieces between runs of white space.
std::vector<std::string_view> words(std::string_view text);

std::vector<std::string_view> split(std::string_view text, char separator);

/// The whole of `text` as a number with a decimal point. It may be infinite or not a number.
std::optional<double> parse_number(std::string_view text);

/// Empty unless every word is a number.
std::optional<std::vector<double>> parse_numbers(std::string_view text);

/// H:MM or H:MM:SS, with optional am or pm, as minutes since midnight. After a date of the form YYYY-MM-DD,
/// the minutes count from 1970; a date of any other form is passed over.
std::optional<double> parse_clock_minutes(std::string_view text);

/// "1 frame", "2 frames".
std::string counted(std::size_t count, std::string_view noun);

/// `text` in quotes for a one-line message: shortened, and without control characters.
std::string in_quotes(std::string_view text);

}  // namespace cavum
