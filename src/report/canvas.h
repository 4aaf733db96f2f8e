#pragma once

#include <QPagedPaintDevice>
#include <QPainter>
#include <functional>

#include "cavum/formats/files.h"

namespace cavum {

using PagePainter = std::function<void(QPainter&)>;

/// Lets each of `pages` paint on a white sheet of `size` logical pixels, 96 to the inch, and writes them as
/// .pdf, or one below the other as .png or .svg. Without a running Qt application it starts one that needs no
/// display.
void paint_pages(const Path& path, QSizeF size, const QString& title, const std::vector<PagePainter>& pages);
/// Each as large as the paper allows.
void print_pages(QPagedPaintDevice& printer, QSizeF size, const std::vector<PagePainter>& pages);

}  // namespace cavum
