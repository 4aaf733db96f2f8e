#include "notice.h"

#include <QEvent>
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
  QBoxLayout* line = row({sign_, text_, close}, 10, 10);
  line->setStretch(1, 1);
  setLayout(line);
  timer_.setSingleShot(true);
  connect(&timer_, &QTimer::timeout, this, &QWidget::hide);
  parent->installEventFilter(this);
  hide();
}

void Notice::say(const QString& text, Tone tone) {
  sign_->setPixmap(icon(tone == Tone::info ? "info" : "warning").pixmap(QSize(20, 20), devicePixelRatio()));
  text_->setText(text);
  tone == Tone::info ? timer_.start(8000) : timer_.stop();
  setVisible(!text.isEmpty());
  place();
  raise();
}

bool Notice::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Resize) place();
  return false;
}

void Notice::place() {
  constexpr int above_timeline = 126;
  const int wide = std::min(
      {640, parentWidget()->width() - 40, text_->fontMetrics().size(0, text_->text()).width() + 110});
  const int high = layout()->totalHeightForWidth(wide);
  setGeometry((parentWidget()->width() - wide) / 2, parentWidget()->height() - high - above_timeline, wide,
              high);
}

}  // namespace cavum
