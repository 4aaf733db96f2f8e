#pragma once

#include <span>
#include <string>

namespace CLI {
class App;
}

// The manual page and the shell's completions come from the declared options, so they cannot fall behind.
namespace cavum {

/// In roff.
std::string manual_page(const CLI::App& app);

/// What may stand in place of the last of `words`, one on each line. Empty where a file's name belongs.
std::string completions(const CLI::App& app, std::span<const std::string> words);

}  // namespace cavum
