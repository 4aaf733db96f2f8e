#include "notice.h"

#include <QDir>
#include <QEvent>
#include <QStyle>
#include <QToolButton>

#include "widgets.h"

namespace cavum {

Notice::Notice(QWidget* parent)
    : QFrame(parent), sign_(new QLabel), text_(make_label({}, "", "notice_text")) {
  setObjectName("notice");
  auto* close = new QToolButton;
  close->setDefaultAction(add_action(this, {"close_notice", tr("Close"), {}, "close"}, [this] { hide(); }));
  text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  text_->setFocusPolicy(Qt::NoFocus);
  close->setFixedSize(24, 24);
  QBoxLayout* line = row({sign_, text_, close}, 0, 10);
  line->setContentsMargins(10, 2, 4, 2);
  line->setStretch(1, 1);
  setLayout(line);
  timer_.setSingleShot(true);
  connect(&timer_, &QTimer::timeout, this, &QWidget::hide);
  parent->installEventFilter(this);
  hide();
}

void Notice::say(const QString& text, Tone tone) {
  sign_->setPixmap(icon(tone == Tone::info ? "info" : "warning").pixmap(QSize(20, 20), devicePixelRatio()));
  text_->setText(QString(text).replace(' ' + QDir::homePath() + '/', " ~/"));
  setProperty("warning", tone == Tone::warning);
  style()->polish(this);
  constexpr int ms_a_letter = 60;
  timer_.start((tone == Tone::info ? 3000 : 10'000) + ms_a_letter * static_cast<int>(text.size()));
  setVisible(!text.isEmpty());
  place();
  raise();
}

bool Notice::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Resize) place();
  return false;
}

/// On the status bar, where one line hides no picture.
void Notice::place() {
  constexpr int for_progress = 440;
  const int wide = parentWidget()->width() - for_progress;
  const int high = layout()->totalHeightForWidth(wide);
  setGeometry(0, parentWidget()->height() - high, wide, high);
}

}  // namespace cavum
