#pragma once

#include <cstddef>
#include <functional>

namespace cavum {

/// Calls `body` for 0 to `count` - 1 on all cores. Each call writes only its own result, so the outcome
/// does not depend on the number of threads.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace cavum
