#pragma once

#include <string_view>

namespace cavum {

std::string_view program_version();

}  // namespace cavum
