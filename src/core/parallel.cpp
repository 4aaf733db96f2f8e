#include "cavum/core/parallel.h"

#include <oneapi/tbb/parallel_for.h>

namespace cavum {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::parallel_for(std::size_t{0}, count, body);
}

}  // namespace cavum
