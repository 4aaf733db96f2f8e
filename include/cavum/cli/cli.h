#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace cavum {

/// What to open in the window.
struct WindowRequest {
  std::vector<std::filesystem::path> files;
  std::filesystem::path config;
  bool demo = false;
};

/// Runs `cavum` with `arguments`, which do not include the program's name, and returns its exit status:
/// 0, 1 for unusable input, or 2 for a wrong call. Without a subcommand it calls `open_window`.
int run_command_line(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& errors,
                     const std::function<int(const WindowRequest&)>& open_window);

}  // namespace cavum
