#pragma once

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cavum/core/names.h"
#include "cavum/core/progress.h"
#include "cavum/formats/files.h"
#include "cavum/report/phrases.h"

namespace CLI {
class App;
}

// What a subcommand is written against. CLI11, which is slow to compile, stays in command.cpp and cli.cpp.
namespace cavum {

using Json = nlohmann::ordered_json;

/// A call that is wrong whatever the files hold. It exits with 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A subcommand's result, in both forms.
struct Output {
  Json json = Json::object();
  std::string text;
  Findings findings;
  Progress progress;
  std::function<void(const std::string&)> alert;  ///< Tells the user at once, on standard error.
  std::function<void()> print_now;                ///< For a subcommand that goes on running after its result.

  template <class... Values>
  void line(fmt::format_string<Values...> form, Values&&... values) {
    text += fmt::format(form, std::forward<Values>(values)...);
    text += '\n';
  }
  void facts(const Facts& facts);

  /// Tells of a file that was written.
  void wrote(const std::string& key, const Path& path);
  void warn(const Findings& more, const std::string& subject = "");
};

/// Declares options and binds them to variables. A name without dashes is a required positional argument.
class Options {
 public:
  explicit Options(CLI::App& app) : app_(app) {}

  void flag(const std::string& name, bool& target, const std::string& help);
  void text(const std::string& name, std::string& target, const std::string& help);
  void path(const std::string& name, Path& target, const std::string& help);
  void paths(const std::string& name, std::vector<Path>& target, const std::string& help);
  void optional_paths(const std::string& name, std::vector<Path>& target, const std::string& help);
  void require(const std::string& name);

  void number(const std::string& name, const std::function<void(double)>& take, Interval range,
              const std::string& help);
  void integer(const std::string& name, const std::function<void(std::size_t)>& take, Interval range,
               const std::string& help);

  /// Numbers between commas: `count` of them, or any number if that is 0. The option may be repeated.
  void numbers(const std::string& name, const std::function<void(const std::vector<double>&)>& take,
               std::size_t count, const std::string& form, const std::string& help);

  /// X,Y,Z.
  void point(const std::string& name, std::optional<Vec3>& target, const std::string& help);

  void choice(const std::string& name, const std::function<void(const std::string&)>& take,
              const std::vector<std::string>& choices, const std::string& help);

  template <class Enum>
  void choice(const std::string& name, std::optional<Enum>& target, const std::string& help) {
    choice(
        name, [&target](const std::string& chosen) { target = from_name<Enum>(chosen); }, all_names<Enum>(),
        help);
  }

 private:
  CLI::App& app_;
};

class Subcommand {
 public:
  virtual ~Subcommand() = default;
  virtual void declare(Options& options) = 0;
  virtual void run(Output& output) = 0;
};

/// An assignment to `target`, for Options::number() and Options::integer().
template <class Target>
auto into(Target& target) {
  return [&target](const auto& value) { target = value; };
}

template <class Value>
Json json_of(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}
Json json_of(const std::optional<Interval>& interval);

/// As marked(), with its unit.
std::string marked_number(double value, int decimals, const char* unit, std::span<const Finding> findings);

/// Sets `warnings`, `verdict` and `findings`.
void put_findings(Json& json, std::span<const Finding> findings);

/// Throws UsageError if writing `output` would destroy one of `inputs`.
void require_distinct(const Path& output, std::span<const Path> inputs);

}  // namespace cavum
