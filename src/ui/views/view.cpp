#include "views/view.h"

#include "cavum/report/plot.h"

namespace cavum {

View::View() {
  setMinimumSize(240, 200);
  setFocusPolicy(Qt::StrongFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
}

void View::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setFont(plot_font(12));
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  paint_picture(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  paint_overlay(painter);
}

}  // namespace cavum
