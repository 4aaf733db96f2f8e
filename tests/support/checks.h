#pragma once

#include <gmock/gmock.h>

#include "cavum/core/error.h"
#include "support/files.h"

#define NEEDS_REAL_DATA(name) \
  if (!std::filesystem::exists(cavum::real_data(name))) GTEST_SKIP() << "The real data is absent: " name

namespace cavum {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "It was not refused.";
}

MATCHER_P2(WithinPercent, percent, truth, "") { return std::abs(arg / truth - 1) * 100 <= percent; }

inline auto WarnsOf(const std::string& words) { return Contains(HasSubstr(words)); }

}  // namespace cavum
