#include "edge_bias.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "cavum/core/statistics.h"

namespace cavum {

double true_edge(std::span<const double> profile) {
  const auto count = static_cast<int>(profile.size());
  if (getenv("DBG")) {
    printf("P");
    for (double v : profile) printf(" %.2f", v);
    puts("");
  }
  const double low = mean(profile.first(count / 6)),
               high = *std::ranges::max_element(profile.first(count * 5 / 6));
  int i = count / 6;
  while (i + 1 < count && profile[i + 1] < (low + high) / 2) ++i;
  return i + 1 < count ? i + ((low + high) / 2 - profile[i]) / (profile[i + 1] - profile[i] + 1e-12)
                       : count / 2;
}

}  // namespace cavum
