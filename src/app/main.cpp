#include <iostream>

#include "cavum/cli/cli.h"
#include "cavum/ui/run_window.h"

int main(int count, char** arguments) {
  return cavum::run_command_line({arguments + 1, arguments + count}, std::cout, std::cerr,
                                 [](const cavum::WindowRequest& request) {
                                   return cavum::run_window(request.files, request.config, request.demo);
                                 });
}
