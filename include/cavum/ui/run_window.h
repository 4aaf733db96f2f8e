#pragma once

#include <filesystem>
#include <vector>

namespace cavum {

/// Call before making the QApplication.
void prepare_application();

/// Opens the main window on `files` or the demo exam, and returns the exit status once it closes.
/// Throws InputError if there is no display.
int run_window(const std::vector<std::filesystem::path>& files, const std::filesystem::path& config,
               bool demo);

}  // namespace cavum
