#pragma once

#include <QMainWindow>

namespace cavum {

/// Lists the keys of every action in `window`, and what the mouse does.
void show_keys(QMainWindow* window);
void show_about(QWidget* parent);

}  // namespace cavum
