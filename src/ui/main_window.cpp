#include "cavum/ui/main_window.h"

#include <QActionGroup>
#include <QApplication>
#include <QClipboard>
#include <QCloseEvent>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QSettings>
#include <QStackedWidget>
#include <QToolBar>
#include <QUndoGroup>

#include "emptying/cohort_workspace.h"
#include "exam/exam_page.h"
#include "exchange/import_choices.h"
#include "file_menu.h"
#include "help.h"
#include "notice.h"
#include "status_bar.h"
#include "text.h"
#include "workspaces.h"

namespace cavum {

struct MainWindow::Parts {
  QStackedWidget* pages = new QStackedWidget;
  std::map<Workspace, QWidget*> other_pages;
  std::map<Workspace, QAction*> tabs;
  QActionGroup workspaces{nullptr};
  QUndoGroup histories;
  QMenu *exam_menu = nullptr, *workspace_menu = nullptr;
  StatusBar* status = nullptr;

  FileActions file{};
  QAction* paste = nullptr;

  std::unique_ptr<ExamPage> exam;
  std::unique_ptr<CohortWorkspace> cohort;
};

MainWindow::MainWindow() {
  apply_theme(*this);
  prepare_rendering();
  parts_ = std::make_unique<Parts>();
  setObjectName("main_window");
  setCentralWidget(parts_->pages);
  setStatusBar(parts_->status = new StatusBar(workbench_));
  setMinimumSize(1200, 660);
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);

  parts_->file = fill_file_menu(menuBar()->addMenu(tr("&File")), this);
  add_edit_menu();
  parts_->exam_menu = menuBar()->addMenu(tr("E&xam"));
  parts_->workspace_menu = menuBar()->addMenu(QString());
  QMenu* help = menuBar()->addMenu(tr("&Help"));
  add_action(help, {"keys", tr("Keys and mouse"), Qt::Key_F1}, [this] { show_keys(this); });
  add_action(help, {"about", tr("About Cavum")}, [this] { show_about(this); });
  add_workspace_bar();
  auto* notice = new Notice(this);
  connect(&workbench_, &Workbench::noticed, notice, &Notice::say);
  connect(parts_->status, &StatusBar::warning_wanted, notice,
          [notice](const QString& text) { notice->say(text, Tone::warning); });
  connect(&workbench_, &Workbench::document_changed, this, &MainWindow::rebuild_exam_page);
  connect(&workbench_, &Workbench::cohort_changed, this, &MainWindow::rebuild_cohort_page);
  connect(&workbench_, &Workbench::workspace_wanted, this, &MainWindow::show_workspace);
  connect(&workbench_, &Workbench::action_wanted, this, [this](const QString& name) {
    auto* action = parts_->exam ? parts_->exam->action_named(name) : nullptr;
    if (action != nullptr && action->isEnabled()) return action->trigger();
    workbench_.notice(tr("That cannot be done just now."));
  });
  workbench_.may_drop_edits = [this] {
    return QMessageBox::warning(
               this, tr("Edits not saved"),
               tr("The disk has refused your latest edits. Make room on it, and Cavum will save them."),
               QMessageBox::Cancel | QMessageBox::Discard, QMessageBox::Cancel) == QMessageBox::Discard;
  };

  workbench_.complete_import = [this](const ImportRequest& request, const ImportQuestions& questions) {
    return complete_import(this, request, questions);
  };
  if (!restoreGeometry(QSettings().value("layout/window").toByteArray())) resize(1366, 740);
  rebuild_exam_page();
}

MainWindow::~MainWindow() = default;

void MainWindow::add_edit_menu() {
  QMenu* menu = menuBar()->addMenu(tr("&Edit"));
  QAction *undo = parts_->histories.createUndoAction(menu), *redo = parts_->histories.createRedoAction(menu);
  undo->setShortcut(QKeySequence::Undo);
  redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
  for (const auto& [action, name] : {std::pair(undo, "undo"), std::pair(redo, "redo")}) {
    action->setObjectName(name);
    action->setIcon(icon(name));
    menu->addAction(action);
  }
  menu->addSeparator();
  parts_->paste = add_action(menu, {"paste", tr("Paste minutes and volumes"), QKeySequence::Paste},
                             [this] { workbench_.paste(QApplication::clipboard()->text()); });
}

void MainWindow::add_workspace_bar() {
  auto* bar = new QToolBar;
  bar->setObjectName("workspaces");
  bar->setMovable(false);
  bar->setIconSize({26, 26});
  bar->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
  addToolBar(Qt::LeftToolBarArea, bar);
  for (const WorkspaceEntry& entry : workspace_entries()) {
    const std::string name = std::string("show_") + entry.name;
    const QKeySequence keys(QString("Ctrl+%1").arg(bar->actions().size() + 1));
    QAction* tab = parts_->tabs[entry.workspace] =
        add_action(bar, {name.c_str(), tr(entry.title), keys, entry.icon},
                   [this, &entry] { show_workspace(entry.workspace); });
    parts_->workspaces.addAction(tab)->setCheckable(true);
  }
}

void MainWindow::rebuild_exam_page() {
  parts_->exam.reset();
  if (Document* document = workbench_.document()) {
    parts_->exam = std::make_unique<ExamPage>(workbench_, parts_->file);
    parts_->pages->addWidget(parts_->exam.get());
    parts_->histories.addStack(&document->history());
    connect(parts_->exam.get(), &ExamPage::hint_changed, this,
            [this] { parts_->status->show_hint(parts_->exam ? parts_->exam->hint() : QString()); });
  } else {
    show_workspace(Workspace::start);
  }
  parts_->file.close->setEnabled(parts_->exam != nullptr);
}

void MainWindow::rebuild_cohort_page() {
  parts_->cohort = std::make_unique<CohortWorkspace>(workbench_);
  parts_->pages->addWidget(parts_->cohort.get());
  parts_->histories.addStack(&workbench_.cohort()->history());
}

QWidget* MainWindow::page_without_exam(Workspace workspace) {
  if (workspace == Workspace::cohort && parts_->cohort) return parts_->cohort.get();
  QWidget*& page = parts_->other_pages[workspace];
  if (page != nullptr) return page;
  page = entry_of(workspace).without_exam({workbench_, parts_->file, parts_->paste});
  parts_->pages->addWidget(page);
  return page;
}

void MainWindow::show_workspace(Workspace workspace) {
  Parts& parts = *parts_;
  workspace_ = workspace;
  QAction* tab = parts.tabs.at(workspace);
  tab->setChecked(true);
  const bool of_exam = parts.exam && entry_of(workspace).with_exam != nullptr;
  QWidget* page = of_exam ? parts.exam.get() : page_without_exam(workspace);
  const QList<QAction*> actions = of_exam ? parts.exam->show_workspace(workspace) : page->actions();
  parts.pages->setCurrentWidget(page);
  parts.histories.setActiveStack(of_exam                      ? &workbench_.document()->history()
                                 : page == parts.cohort.get() ? &workbench_.cohort()->history()
                                                              : nullptr);
  parts.status->show_hint(of_exam ? parts.exam->hint() : QString());
  setWindowTitle(of_exam ? tr("%1 \u2013 Cavum").arg(qs(workbench_.document()->name())) : "Cavum");

  // Only the shown workspace is in the menu, so only its keys work.
  parts.workspace_menu->setTitle(tab->text());
  for (const auto& [menu, entries] : {std::pair(parts.workspace_menu, actions),
                                      {parts.exam_menu, of_exam ? page->actions() : QList<QAction*>()}}) {
    menu->clear();
    menu->addActions(entries);
    menu->menuAction()->setVisible(!entries.empty());
  }
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(workbench_.may_close_exam());
  QSettings().setValue("layout/window", saveGeometry());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (std::ranges::any_of(event->mimeData()->urls(), &QUrl::isLocalFile)) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  std::vector<Path> paths;
  for (const QUrl& url : event->mimeData()->urls()) {
    if (url.isLocalFile()) paths.push_back(path_of(url.toLocalFile()));
  }
  workbench_.open(paths);
}

}  // namespace cavum
