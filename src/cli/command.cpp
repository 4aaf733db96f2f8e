#include "command.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "cavum/core/text.h"

namespace cavum {
namespace {

void finish(CLI::Option* option, const std::string& name, const std::string& form) {
  option->type_name(form)->required(!name.starts_with('-'));
}

double number_in(const std::string& name, const std::string& text, Interval range) {
  const auto value = parse_number(trimmed(text));
  if (!value || !range.contains(*value)) {
    throw UsageError(fmt::format("{} takes a number from {:g} to {:g}, not {}.", name, range.low, range.high,
                                 in_quotes(text)));
  }
  return *value;
}

}  // namespace

void Output::facts(const Facts& facts) {
  for (const auto& [label, value] : facts)
    line("  {:<32}{}", label.toStdString() + " ", QString(value).replace('\n', "; ").toStdString());
}

void Output::wrote(const std::string& key, const Path& path) {
  json[key] = path.string();
  line("Wrote the {}: {}", fmt::join(split(key, '_'), " "), path.string());
}

void Output::warn(const Findings& more, const std::string& subject) {
  append(findings, with_subject(more, subject));
}

void Options::flag(const std::string& name, bool& target, const std::string& help) {
  app_.add_flag(name, target, help);
}

void Options::text(const std::string& name, std::string& target, const std::string& help) {
  finish(app_.add_option(name, target, help), name, "TEXT");
}

void Options::path(const std::string& name, Path& target, const std::string& help) {
  const auto take = [&target, name](const std::string& text) {
    if (text.empty()) throw UsageError(name + " needs a name.");
    target = text;
  };
  finish(app_.add_option_function<std::string>(name, take, help), name, "PATH");
}

void Options::paths(const std::string& name, std::vector<Path>& target, const std::string& help) {
  const auto take = [&target](const std::vector<std::string>& texts) {
    target.assign(texts.begin(), texts.end());
  };
  finish(app_.add_option_function<std::vector<std::string>>(name, take, help), name, "PATH");
}

void Options::optional_paths(const std::string& name, std::vector<Path>& target, const std::string& help) {
  paths(name, target, help);
  app_.get_option(name)->required(false);
}

void Options::require(const std::string& name) { app_.get_option(name)->required(); }

void Options::number(const std::string& name, const std::function<void(double)>& take, Interval range,
                     const std::string& help) {
  const auto parse = [=](const std::string& text) { take(number_in(name, text, range)); };
  finish(app_.add_option_function<std::string>(name, parse, help), name, "NUMBER");
}

void Options::integer(const std::string& name, const std::function<void(std::size_t)>& take, Interval range,
                      const std::string& help) {
  const auto whole = [=](double value) {
    if (value != std::floor(value)) throw UsageError(name + " takes a whole number.");
    take(static_cast<std::size_t>(value));
  };
  number(name, whole, range, help);
  app_.get_option(name)->type_name("N");
}

void Options::numbers(const std::string& name, const std::function<void(const std::vector<double>&)>& take,
                      std::size_t count, const std::string& form, const std::string& help) {
  const auto parse = [=](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      std::vector<double> values;
      for (const std::string_view piece : split(text, ','))
        values.push_back(number_in(name, std::string(piece), {-1e6, 1e6}));
      if (count > 0 && values.size() != count)
        throw UsageError(fmt::format("{} takes {}, not {}.", name, form, in_quotes(text)));
      take(values);
    }
  };
  finish(app_.add_option_function<std::vector<std::string>>(name, parse, help)->allow_extra_args(false), name,
         form);
}

void Options::point(const std::string& name, std::optional<Vec3>& target, const std::string& help) {
  numbers(name, [&target](const std::vector<double>& v) { target = {v[0], v[1], v[2]}; }, 3, "X,Y,Z", help);
}

void Options::choice(const std::string& name, const std::function<void(const std::string&)>& take,
                     const std::vector<std::string>& choices, const std::string& help) {
  app_.add_option_function<std::string>(name, take, help)
      ->transform(CLI::IsMember(choices, CLI::ignore_case))
      ->type_name("");
}

Json json_of(const std::optional<Interval>& interval) {
  return interval ? Json::array({interval->low, interval->high}) : Json();
}

std::string marked_number(double value, int decimals, const char* unit, std::span<const Finding> findings) {
  return marked(QString::number(value, 'f', decimals) + ' ' + unit, findings).toStdString();
}

void put_findings(Json& json, std::span<const Finding> findings) {
  json["warnings"] = messages_of(findings);
  json["verdict"] = name_of(verdict_of(findings));
  Json& all = json["findings"] = Json::array();
  for (const auto& [code, severity, message, remedy, concerns] : findings) {
    Json& one = all.emplace_back(Json{{"code", code}, {"severity", name_of(severity)}, {"message", message}});
    if (remedy) one["remedy"] = name_of(*remedy);
    if (concerns.scan) one["scan"] = *concerns.scan;
    if (concerns.sweep) one["sweep"] = *concerns.sweep;
    if (concerns.frame) one["frame"] = *concerns.frame;
    if (concerns.outline) one["outline"] = *concerns.outline;
  }
}

void require_distinct(const Path& output, std::span<const Path> inputs) {
  for (const Path& input : inputs) {
    if (std::error_code ignored; std::filesystem::equivalent(output, input, ignored)) {
      throw UsageError(output.string() + " is an input, and would be overwritten. Choose another name.");
    }
  }
}

}  // namespace cavum
