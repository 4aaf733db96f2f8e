#pragma once

#include <fmt/format.h>

#include "cavum/core/text.h"
#include "support/files.h"

namespace cavum {

/// The numbers that `command` prints, then its seconds and its peak memory in kB.
inline std::vector<double> timed(const Scratch& scratch, const std::string& command) {
  return parse_numbers(
             output_of(fmt::format(
                 "cd '{}' && HOME=$PWD XDG_RUNTIME_DIR=$PWD /usr/bin/time -o time -f '%e %M' {} && cat time",
                 scratch.path().string(), command)))
      .value();
}

}  // namespace cavum
