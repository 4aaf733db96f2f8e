#pragma once

#include <fmt/core.h>

#include <cstdint>

namespace cavum {

/// FNV-1a over whole numbers. Its values are stored, so it must never change.
class StableHash {
 public:
  void add(std::int64_t value) { hash_ = (hash_ ^ static_cast<std::uint64_t>(value)) * 0x100000001b3U; }
  std::string text() const { return fmt::format("{:016x}", hash_); }

 private:
  std::uint64_t hash_ = 0xcbf29ce484222325U;
};

}  // namespace cavum
