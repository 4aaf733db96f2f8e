#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cavum {

/// Specialised beside an enum whose values are stored or typed: `names` lists them in the enum's order.
/// Exam files and scripts hold these names, so one is never changed.
template <class Enum>
struct EnumNames;

template <class Enum>
std::string name_of(Enum value) {
  return EnumNames<Enum>::names.at(static_cast<std::size_t>(value));
}

template <class Enum>
std::optional<Enum> from_name(std::string_view name) {
  for (std::size_t i = 0; i < EnumNames<Enum>::names.size(); ++i) {
    if (EnumNames<Enum>::names[i] == name) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

template <class Enum>
std::vector<std::string> all_names() {
  return {EnumNames<Enum>::names.begin(), EnumNames<Enum>::names.end()};
}

}  // namespace cavum
