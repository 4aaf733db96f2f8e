#pragma once

#include <optional>
#include <string>

namespace cavum {

/// As UTF-8. Empty if the bytes are not in this encoding.
std::optional<std::string> converted(std::string bytes, const char* encoding);

}  // namespace cavum
