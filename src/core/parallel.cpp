#include "cavum/core/parallel.h"

#include <oneapi/tbb/parallel_for.h>

#include <future>

namespace cavum {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
#ifdef CAVUM_FINDS_RACES
  // TSan cannot see the packaged TBB hand work over, and a suppression would hide races in `body` too.
  const auto every_other = [&](std::size_t first) {
    for (std::size_t i = first; i < count; i += 2) body(i);
  };
  std::future<void> odd = std::async(std::launch::async, every_other, 1);
  every_other(0);
  odd.get();
#else
  tbb::parallel_for(std::size_t{0}, count, body);
#endif
}

}  // namespace cavum
