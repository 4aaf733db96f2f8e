#include "cavum/core/memory.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "cavum/core/vec.h"

namespace cavum {

double memory_budget_bytes() {
  const double page = real(sysconf(_SC_PAGESIZE));
  double free_bytes = real(sysconf(_SC_PHYS_PAGES)) * page, number = 0;
  std::ifstream system("/proc/meminfo");
  for (std::string word; system >> word;) {
    if (word == "MemAvailable:" && system >> number) free_bytes = number * 1024;
  }
  for (const char* limit : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (std::ifstream(limit) >> number) free_bytes = std::min(free_bytes, number);
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && std::ifstream("/proc/self/statm") >> number)
    free_bytes = std::min(free_bytes, real(limit.rlim_cur) - number * page);
  return 0.7 * std::max(free_bytes, 0.0);
}

std::string bytes_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.{}f} GB", bytes / 1e9, bytes < 1e10 ? 1 : 0);
}

}  // namespace cavum
