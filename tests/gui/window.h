#pragma once

#include <QApplication>
#include <QLabel>
#include <QLineEdit>
#include <QTest>
#include <QTimer>

#include "cavum/ui/main_window.h"
#include "cavum/ui/run_window.h"
#include "support/checks.h"

namespace cavum {

/// The real main window, with settings and documents in a folder of its own.
class Window : public testing::Test {
 protected:
  void SetUp() override {
    if (qEnvironmentVariableIsEmpty("DISPLAY"))
      GTEST_SKIP() << "There is no display; ./build.sh test provides one";
    for (const char* name : {"HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
      qputenv(name, scratch.path().c_str());
    qputenv("QT_QPA_PLATFORM", "xcb");
    prepare_application();
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    application.emplace(count, arguments.data());
    reopen();
  }

  void reopen() {
    window.emplace();
    window->show();
    activate();
  }

  /// No window manager does this here.
  void activate() {
    window->activateWindow();
    ASSERT_TRUE(QTest::qWaitForWindowActive(&*window, 60'000));
  }

  Workbench& workbench() { return window->workbench(); }
  Document& document() { return *workbench().document(); }

  /// Until all work has ended and been shown.
  void settle() {
    const auto idle = [&] {
      return !workbench().job().busy() && (workbench().document() == nullptr || !document().measuring());
    };
    ASSERT_TRUE(QTest::qWaitFor(idle, 120'000));
    QApplication::processEvents();
  }

  void wait_until(const std::function<bool()>& done) {
    ASSERT_TRUE(QTest::qWaitFor(done, 120'000));
    settle();
  }

  void open(const std::vector<Path>& paths) {
    workbench().open(paths);
    settle();
  }

  /// Of several with one name, one that is shown.
  template <class Part = QWidget>
  Part* find(const char* name) {
    const QList<Part*> parts = window->findChildren<Part*>(name);
    if (parts.empty()) throw std::runtime_error(std::string("The window has no ") + name);
    return *std::ranges::max_element(parts, {}, &Part::isVisible);
  }

  std::string text_of(const char* label) { return find<QLabel>(label)->text().toStdString(); }
  double number_in(const char* label) {
    return find<QLabel>(label)->text().section(' ', 0, 0).replace(QChar(0x2212), '-').toDouble();
  }

  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
    QTest::keyClick(window->windowHandle(), key, modifiers);
    settle();
  }

  void click(QWidget* widget, QPointF at) {
    ASSERT_TRUE(widget->isVisible());
    QTest::mouseClick(widget, Qt::LeftButton, {}, at.toPoint());
    settle();
  }
  void click(const char* name) { click(find(name), find(name)->rect().center()); }

  static void drag(QWidget* widget, QPointF from, QPointF to) {
    QTest::mousePress(widget, Qt::LeftButton, {}, from.toPoint());
    QTest::mouseMove(widget, to.toPoint());
    QTest::mouseRelease(widget, Qt::LeftButton, {}, to.toPoint());
  }

  static void answer(QWidget& dialog, const QString& text) {
    dialog.findChild<QLineEdit*>()->setText(text);
    QTest::keyClick(&dialog, Qt::Key_Return);
  }

  /// Runs `open`, and `fill` on the dialog that it opens.
  void in_dialog(const std::function<void()>& open, const std::function<void(QWidget&)>& fill) {
    QTimer poll;
    QObject::connect(&poll, &QTimer::timeout, [&] {
      QWidget* dialog = QApplication::activeModalWidget();
      if (dialog == nullptr) return;
      poll.stop();
      fill(*dialog);
    });
    poll.start(10);
    open();
    EXPECT_FALSE(poll.isActive()) << "No dialog opened";
    activate();
    settle();
  }

  Scratch scratch;
  int count = 1;
  std::string program = "gui_tests";
  std::array<char*, 2> arguments{program.data(), nullptr};
  std::optional<QApplication> application;
  std::optional<MainWindow> window;
};

}  // namespace cavum
