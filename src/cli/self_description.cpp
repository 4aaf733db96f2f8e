#include "self_description.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "cavum/core/text.h"
#include "cavum/core/version.h"

namespace cavum {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string(1, c);
  return escaped;
}

std::vector<const CLI::Option*> shown_options(const CLI::App& app) {
  return app.get_options([](const CLI::Option* option) { return !option->get_group().empty(); });
}

std::string option_entries(const CLI::App& app) {
  std::string text;
  for (const CLI::Option* option : shown_options(app)) {
    if (app.get_parent() != nullptr && (option->check_name("--help") || option->check_name("--json")))
      continue;
    text += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(option->get_name(false, true)),
                        roff(option->get_items_expected_max() > 0 ? option->get_type_name() : ""),
                        roff(option->get_description()));
  }
  return text;
}

/// CLI11 gives an option's choices only as text: ":{a,b}".
std::string choices_of(const CLI::Option& option) {
  const std::string type = option.get_type_name();
  const std::size_t open = type.find('{');
  if (open == std::string::npos) return "";
  return fmt::format(
      "{}\n",
      fmt::join(split(std::string_view(type).substr(open + 1, type.find('}') - open - 1), ','), "\n"));
}

}  // namespace

std::string manual_page(const CLI::App& app) {
  std::string page = fmt::format(
      ".TH CAVUM 1 \"\" \"Cavum {}\"\n.ad l\n.SH NAME\ncavum \\- measure hollow organs with 3D ultrasound\n"
      ".SH SYNOPSIS\n.B cavum\n[\\fIFILE\\fR...]\n.br\n.B cavum\n\\fICOMMAND\\fR [\\fIOPTION\\fR...] "
      "[\\fB\\-\\-json\\fR]\n"
      ".SH DESCRIPTION\n{}\n{}\n.PP\nA subcommand prints a summary or, with \\-\\-json, one object. "
      "Positions are mm in LPS.\n.SH OPTIONS\n{}.SH COMMANDS\n",
      program_version(), roff(app.get_description()), roff(app.get_footer()), option_entries(app));
  for (const CLI::App* command : app.get_subcommands({}))
    page += fmt::format(".SS {}\n{}.\n{}", roff(command->get_name()), roff(command->get_description()),
                        option_entries(*command));
  return page +
         ".SH EXIT STATUS\n0 on success, 1 for unusable input and 2 for a wrong call.\n"
         ".SH SEE ALSO\nThe manual, which starts at /usr/share/doc/cavum/README.md\n";
}

std::string completions(const CLI::App& app, std::span<const std::string> words) {
  const CLI::App* command = &app;
  std::string text;
  for (const CLI::App* one : app.get_subcommands({})) {
    if (words.size() == 1) text.append(one->get_name()).append("\n");
    if (words.size() > 1 && one->get_name() == words[0]) command = one;
  }
  for (const CLI::Option* option : shown_options(*command)) {
    if (words.size() > 1 && option->nonpositional() && option->get_items_expected_max() > 0 &&
        option->check_name(words[words.size() - 2]))
      return choices_of(*option);
    if (option->get_positional() && words.size() == 2) text += choices_of(*option);
    if (!words.back().starts_with('-')) continue;
    for (const std::string& name : option->get_lnames()) text.append("--").append(name).append("\n");
  }
  return text;
}

}  // namespace cavum
