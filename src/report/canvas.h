#pragma once

#include <QPainter>
#include <functional>

#include "cavum/formats/files.h"

namespace cavum {

/// Lets `draw` paint on a white sheet of `size` logical pixels, 96 to the inch, and writes that as .png, .svg
/// or .pdf. Without a running Qt application it starts one that needs no display.
void paint_file(const Path& path, QSizeF size, const QString& title,
                const std::function<void(QPainter&)>& draw);

}  // namespace cavum
