#pragma once

#include <QWidget>

#include "views/notes.h"

namespace cavum {

/// A picture with lines and notes over it.
class View : public QWidget {
  Q_OBJECT

 public:
  View();

 signals:
  void maximise_toggled();

 protected:
  virtual void paint_picture(QPainter& painter) = 0;
  virtual void paint_overlay(QPainter& painter) = 0;

 private:
  void paintEvent(QPaintEvent* event) final;
};

}  // namespace cavum
