#pragma once

#include <array>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

namespace cavum {

/// A path within the real test data, which is not part of the repository.
inline std::filesystem::path real_data(const std::string& name) {
  const char* folder = std::getenv("CAVUM_TEST_DATA");
  return std::filesystem::path(folder != nullptr ? folder : CAVUM_SOURCE_DIR "/../shared/data") / name;
}

/// A folder that goes with everything in it.
class Scratch {
 public:
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "cavum-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("No temporary folder can be made.");
    path_ = name;
  }
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

/// The standard output of a shell command. Throws if it fails.
inline std::string output_of(const std::string& command) {
  FILE* pipe = popen(command.c_str(), "r");
  std::string text;
  std::array<char, 4096> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), pipe))
    text.append(buffer.data(), count);
  if (pclose(pipe) != 0) throw std::runtime_error("This failed: " + command);
  return text;
}

}  // namespace cavum
