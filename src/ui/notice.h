#pragma once

#include <QFrame>
#include <QLabel>
#include <QTimer>

#include "cavum/ui/workbench.h"

namespace cavum {

/// A message that floats over its parent, so that nothing moves under the pen. It goes once it could be read.
class Notice : public QFrame {
  Q_OBJECT

 public:
  explicit Notice(QWidget* parent);
  /// Empty text hides it.
  void say(const QString& text, Tone tone);

 private:
  bool eventFilter(QObject* watched, QEvent* event) override;
  void place();

  QLabel *sign_, *text_;
  QTimer timer_;
};

}  // namespace cavum
