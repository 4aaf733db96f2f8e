#pragma once

#include <string>

namespace cavum {

/// The bytes that one job may take: most of what the system, the container and the process limits leave free.
double memory_budget_bytes();

/// "1.5 GB" or "320 MB".
std::string bytes_text(double bytes);

}  // namespace cavum
