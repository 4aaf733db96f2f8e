#pragma once

#include <optional>

namespace cavum {

/// A window is timed in a process of its own, so that its memory and its start are its own. Returns the exit
/// status if these arguments ask for one.
std::optional<int> run_timed_window(int count, char** arguments);

}  // namespace cavum
