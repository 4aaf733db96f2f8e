#include "cavum/ui/run_window.h"

#include <QApplication>
#include <clocale>

#include "cavum/ui/main_window.h"

namespace cavum {

void prepare_application() {
  QApplication::setOrganizationName("Cavum");
  QApplication::setApplicationName("Cavum");
}

int run_window(const std::vector<Path>& files, const Path& config, bool demo) {
  if (std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                          qEnvironmentVariableIsEmpty)) {
    throw InputError("There is no display for the window. The subcommands need none: see --help.");
  }
  prepare_application();
  std::string name = "cavum";
  std::array<char*, 2> arguments{name.data(), nullptr};
  int count = 1;
  const QApplication application(count, arguments.data());
  // Qt adopts the user's locale, and C libraries would then write decimal commas.
  static_cast<void>(std::setlocale(LC_NUMERIC, "C"));

  MainWindow window;
  window.show();
  if (demo) window.workbench().open_demo();
  if (!files.empty()) window.workbench().open(files, config);
  return QApplication::exec();
}

}  // namespace cavum
