#include "cavum/ui/main_window.h"

#include <QActionGroup>
#include <QApplication>
#include <QClipboard>
#include <QCloseEvent>
#include <QDate>
#include <QInputDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QOpenGLWidget>
#include <QSettings>
#include <QUndoGroup>

#include "acquire/acquire_bar.h"
#include "calibrate/calibrate_workspace.h"
#include "cavum/document/batch.h"
#include "emptying/agreement_dialog.h"
#include "emptying/cohort_workspace.h"
#include "emptying/emptying_workspace.h"
#include "exam/details_dialog.h"
#include "exam/scan_list.h"
#include "file_dialogs.h"
#include "heart/heart_workspace.h"
#include "help.h"
#include "notice.h"
#include "outline/outline_workspace.h"
#include "start_page.h"
#include "status_bar.h"
#include "text.h"
#include "unfold/unfold_workspace.h"
#include "volume/volume_workspace.h"

namespace cavum {

struct MainWindow::Parts {
  QStackedWidget* pages = new QStackedWidget;
  std::map<Workspace, QWidget*> empty_pages;
  std::map<Workspace, QAction*> tabs;
  QActionGroup workspaces{nullptr};
  QUndoGroup histories;
  QMenu *exam_menu = nullptr, *workspace_menu = nullptr;
  StatusBar* status = nullptr;
  CalibrateWorkspace* calibrate = nullptr;
  QAction *new_exam = nullptr, *open = nullptr, *open_folder = nullptr, *paste = nullptr, *close = nullptr;
  QAction *rehearse = nullptr, *demo = nullptr, *practice = nullptr, *simulated_cohort = nullptr,
          *heart = nullptr, *ct = nullptr, *open_series = nullptr;

  // Made anew for each exam and each cohort, so that they never outlive what they show.
  std::unique_ptr<QWidget> exam_page;
  ScanList* scans = nullptr;
  AcquireBar* acquire = nullptr;
  OutlineWorkspace* outline = nullptr;
  std::map<Workspace, QWidget*> exam_workspaces;
  std::unique_ptr<CohortWorkspace> cohort;
};

MainWindow::MainWindow() {
  apply_theme();
  parts_ = std::make_unique<Parts>();
  setObjectName("main_window");
  setCentralWidget(parts_->pages);
  setStatusBar(parts_->status = new StatusBar(workbench_));
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  // Qt would close and reopen the window when its first OpenGL widget arrived.
  (new QOpenGLWidget(this))->hide();

  add_file_menu();
  add_edit_menu();
  parts_->exam_menu = menuBar()->addMenu(tr("E&xam"));
  parts_->workspace_menu = menuBar()->addMenu(QString());
  QMenu* help = menuBar()->addMenu(tr("&Help"));
  add_action(help, {"keys", tr("Keys and mouse"), Qt::Key_F1}, [this] { show_keys(this); });
  add_action(help, {"about", tr("About Cavum")}, [this] { show_about(this); });
  add_workspace_bar();
  add_empty_pages();
  parts_->pages->addWidget(parts_->calibrate = new CalibrateWorkspace(workbench_));

  connect(&workbench_, &Workbench::noticed, new Notice(this), &Notice::say);
  connect(&workbench_, &Workbench::document_changed, this, &MainWindow::rebuild_exam_page);
  connect(&workbench_, &Workbench::cohort_changed, this, &MainWindow::rebuild_cohort_page);
  connect(&workbench_, &Workbench::workspace_wanted, this, &MainWindow::show_workspace);
  workbench_.may_drop_edits = [this] {
    return QMessageBox::warning(
               this, tr("Edits not saved"),
               tr("The disk has refused your latest edits. Make room on it, and Cavum will save them."),
               QMessageBox::Cancel | QMessageBox::Discard, QMessageBox::Cancel) == QMessageBox::Discard;
  };
  workbench_.choose_series = [this](const QStringList& names) {
    bool chosen = false;
    const QString name = QInputDialog::getItem(this, tr("Several series"), tr("Which one shows the stomach?"),
                                               names, 0, false, &chosen);
    return chosen ? std::optional(static_cast<int>(names.indexOf(name))) : std::nullopt;
  };
  if (!restoreGeometry(QSettings().value("layout/window").toByteArray())) resize(1366, 740);
  rebuild_exam_page();
}

MainWindow::~MainWindow() = default;

void MainWindow::add_file_menu() {
  QMenu* menu = menuBar()->addMenu(tr("&File"));
  parts_->new_exam = add_action(menu, {"new_exam", tr("New exam\u2026"), QKeySequence::New, "add"}, [this] {
    const ExamDetails today{.date = QDate::currentDate().toString(Qt::ISODate).toStdString(),
                            .protocol = thesis_protocol()};
    const Workspace before = workbench_.feed() != nullptr ? Workspace::acquire : workspace_;
    if (const auto details = ask_details(this, tr("New exam"), today)) workbench_.new_exam(*details);
    if (before == Workspace::acquire || before == Workspace::heart) show_workspace(before);
  });
  parts_->open = add_action(menu, {"open", tr("Open\u2026"), QKeySequence::Open, "open"},
                            [this] { workbench_.open(ask_files(this, tr("Open"), Wanted::anything)); });
  parts_->open_folder =
      add_action(menu, {"open_folder", tr("Open a folder of exams\u2026"), {}, "cohort"}, [this] {
        if (const auto folder = ask_folder(this, tr("A folder of exams"))) workbench_.open({*folder});
      });
  parts_->open_series =
      add_action(menu, {"open_series", tr("Open a DICOM folder\u2026"), {}, "open"}, [this] {
        if (const auto folder = ask_folder(this, tr("A folder of CT slices"))) workbench_.open({*folder});
      });
  QMenu* examples = menu->addMenu(tr("Simulated examples"));
  parts_->demo = add_action(examples, {"open_demo", tr("A finished emptying exam"), {}, "emptying"},
                            [this] { workbench_.open_demo(); });
  parts_->practice = add_action(examples, {"open_practice", tr("A stomach to outline"), {}, "outline"},
                                [this] { workbench_.open_practice(); });
  parts_->rehearse = add_action(examples, {"rehearse", tr("Try without hardware"), {}, "acquire"},
                                [this] { workbench_.rehearse(); });
  parts_->simulated_cohort =
      add_action(examples, {"open_simulated_cohort", tr("A cohort with two meals"), {}, "cohort"},
                 [this] { workbench_.open_simulated_cohort(); });
  parts_->heart = add_action(examples, {"open_heart", tr("A beating heart"), {}, "heart"},
                             [this] { workbench_.open_simulated_heart(); });
  parts_->ct = add_action(examples, {"open_ct", tr("A CT to unfold"), {}, "unfold"},
                          [this] { workbench_.open_simulated_ct(); });
  menu->addSeparator();
  add_action(menu, {"agreement", tr("Compare two readers or methods\u2026")}, [this] {
    const Document* document = workbench_.document();
    show_agreement_dialog(
        this, workbench_,
        workspace_ == Workspace::cohort || document == nullptr ? Path() : document->file()->path());
  });
  add_action(menu, {"batch", tr("Measure a folder of exams afresh\u2026")},
             [this] { run_batch_on_folder(); });
  menu->addSeparator();
  parts_->close = add_action(menu, {"close_exam", tr("Close the exam"), Qt::CTRL | Qt::Key_W},
                             [this] { workbench_.close_exam(); });
  add_action(menu, {"quit", tr("Quit"), Qt::CTRL | Qt::Key_Q}, [this] { close(); });
}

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
  const std::vector<std::pair<Workspace, ActionLook>> tabs{
      {Workspace::start, {"show_start", tr("Start"), {}, "home"}},
      {Workspace::acquire, {"show_acquire", tr("Acquire"), {}, "acquire"}},
      {Workspace::calibrate, {"show_calibrate", tr("Calibrate"), {}, "target"}},
      {Workspace::outline, {"show_outline", tr("Outline"), {}, "outline"}},
      {Workspace::volume, {"show_volume", tr("Volume"), {}, "volume"}},
      {Workspace::heart, {"show_heart", tr("Heart"), {}, "heart"}},
      {Workspace::unfold, {"show_unfold", tr("Unfold"), {}, "unfold"}},
      {Workspace::emptying, {"show_emptying", tr("Emptying"), {}, "emptying"}},
      {Workspace::cohort, {"show_cohort", tr("Cohort"), {}, "cohort"}}};
  for (auto [workspace, look] : tabs) {
    look.keys = QKeySequence(QString("Ctrl+%1").arg(bar->actions().size() + 1));
    QAction* tab = parts_->tabs[workspace] =
        add_action(bar, look, [this, wanted = workspace] { show_workspace(wanted); });
    parts_->workspaces.addAction(tab)->setCheckable(true);
  }
}

void MainWindow::add_empty_pages() {
  Parts& parts = *parts_;
  const auto example = [](QAction* action) {
    return boxed(column({make_label(tr("Or try simulated data:"), "faint"), make_button(action)}));
  };
  parts.empty_pages = {
      {Workspace::start, new StartPage(workbench_, {parts.new_exam, parts.open, parts.open_folder},
                                       {parts.demo, parts.practice, parts.rehearse, parts.simulated_cohort,
                                        parts.heart, parts.ct})},
      {Workspace::acquire,
       empty_state(tr("No exam is open"), tr("Frames go into an exam as they come, so begin with one."),
                   {make_button(parts.new_exam, "primary"), example(parts.rehearse)})},
      {Workspace::outline,
       empty_state(tr("No exam is open"), tr("Open an exam, a tracked sweep or a table of outlines."),
                   {make_button(parts.open, "primary"), example(parts.practice)})},
      {Workspace::volume,
       empty_state(tr("No exam is open"),
                   tr("Open an exam, a tracked sweep, or a NRRD, MetaImage or NIfTI volume."),
                   {make_button(parts.open, "primary"), example(parts.practice)})},
      {Workspace::heart,
       empty_state(tr("No exam is open"),
                   tr("Open a 4D echo, or a rotating probe's recording with its ECG. To record one, begin a "
                      "new exam."),
                   {make_button(parts.open, "primary"), make_button(parts.new_exam), example(parts.heart)})},
      {Workspace::unfold,
       empty_state(
           tr("No exam is open"),
           tr("Open a CT of a distended stomach: a DICOM folder, or a NIfTI, NRRD or MetaImage file."),
           {make_button(parts.open_series, "primary"), make_button(parts.open), example(parts.ct)})},
      {Workspace::emptying,
       empty_state(
           tr("No exam is open"),
           tr("Open an exam or a table of minutes and volumes, or copy those cells in a spreadsheet."),
           {make_button(parts.open, "primary"), make_button(parts.paste), example(parts.demo)})},
      {Workspace::cohort,
       empty_state(tr("No cohort is open"), tr("Open a folder of exams, or a table of several records."),
                   {make_button(parts.open_folder, "primary"), make_button(parts.open),
                    example(parts.simulated_cohort)})}};
  for (const auto& [workspace, page] : parts.empty_pages) parts.pages->addWidget(page);
}

void MainWindow::run_batch_on_folder() {
  const auto folder = ask_folder(this, tr("The exams to measure"));
  const auto table =
      folder ? ask_output(this, tr("The table to write"), folder->filename().string(), {"csv", "xlsx", "tsv"})
             : std::nullopt;
  if (!table) return;
  const auto work = [=](const Progress& progress) {
    return run_batch(std::array{*folder}, *table, {}, progress);
  };
  workbench_.run(tr("Measuring exams"), work, [this, table](const BatchSummary& summary) {
    workbench_.tell(summary.warnings, tr("Wrote %1, with %2 of %3 exams measured.")
                                          .arg(qs(*table), QString::number(summary.exams - summary.failed),
                                               QString::number(summary.exams)));
  });
}

void MainWindow::rebuild_exam_page() {
  Parts& parts = *parts_;
  parts.outline = nullptr;
  parts.exam_workspaces.clear();
  parts.exam_page.reset();
  Document* document = workbench_.document();
  if (document != nullptr) {
    ScanList* scans = parts.scans = new ScanList(workbench_);
    parts.outline = new OutlineWorkspace(workbench_, scans->import_action());
    parts.exam_workspaces = {
        {Workspace::outline, parts.outline},
        {Workspace::volume, new VolumeWorkspace(workbench_, scans->import_action())},
        {Workspace::heart, new HeartWorkspace(workbench_, scans->import_action(), parts.heart)},
        {Workspace::unfold, new UnfoldWorkspace(workbench_, scans->import_action(), parts.ct)},
        {Workspace::emptying, new EmptyingWorkspace(workbench_, scans->antrum_action())}};
    parts.acquire = new AcquireBar(workbench_, *parts.outline, parts.rehearse);
    QBoxLayout* workspaces = column({parts.acquire}, 0, 0);
    for (const auto& [workspace, widget] : parts.exam_workspaces) workspaces->addWidget(widget);
    parts.exam_page.reset(boxed(row({scans, boxed(workspaces)}, 0, 1)));
    parts.pages->addWidget(parts.exam_page.get());

    parts.histories.addStack(&document->history());
    connect(parts.outline, &OutlineWorkspace::hint_changed, this, [this] {
      if (parts_->outline->isVisible()) parts_->status->show_hint(parts_->outline->hint());
    });
  }
  parts.close->setEnabled(document != nullptr);

  show_workspace(document != nullptr ? workspace_ : Workspace::start);
}

void MainWindow::rebuild_cohort_page() {
  parts_->cohort = std::make_unique<CohortWorkspace>(workbench_);
  parts_->pages->addWidget(parts_->cohort.get());
  parts_->histories.addStack(&workbench_.cohort()->history());
}

void MainWindow::show_workspace(Workspace workspace) {
  Parts& parts = *parts_;
  workspace_ = workspace;
  QAction* tab = parts.tabs.at(workspace);
  tab->setChecked(true);
  const auto in_exam =
      parts.exam_workspaces.find(workspace == Workspace::acquire ? Workspace::outline : workspace);
  const bool of_exam = in_exam != parts.exam_workspaces.end(),
             of_cohort = workspace == Workspace::cohort && parts.cohort;
  QWidget* shown = of_exam                             ? in_exam->second
                   : of_cohort                         ? parts.cohort.get()
                   : workspace == Workspace::calibrate ? static_cast<QWidget*>(parts.calibrate)
                                                       : nullptr;
  if (of_exam) {
    for (const auto& [other, widget] : parts.exam_workspaces) {
      if (widget != shown) widget->hide();
    }
    shown->show();
    parts.acquire->setVisible(workspace == Workspace::acquire);
  }
  parts.pages->setCurrentWidget(of_exam            ? parts.exam_page.get()
                                : shown != nullptr ? shown
                                                   : parts.empty_pages.at(workspace));
  parts.histories.setActiveStack(of_exam     ? &workbench_.document()->history()
                                 : of_cohort ? &workbench_.cohort()->history()
                                             : nullptr);
  parts.status->show_hint(of_exam && shown == parts.outline ? parts.outline->hint() : QString());

  setWindowTitle(of_exam ? tr("%1 \u2013 Cavum").arg(qs(workbench_.document()->name())) : "Cavum");

  // Only the shown workspace is in the menu, so only its keys work.
  parts.workspace_menu->clear();
  parts.workspace_menu->setTitle(tab->text());
  if (of_exam && workspace == Workspace::acquire) parts.workspace_menu->addActions(parts.acquire->actions());
  if (shown != nullptr) parts.workspace_menu->addActions(shown->actions());
  parts.workspace_menu->menuAction()->setVisible(shown != nullptr);
  parts.exam_menu->clear();
  if (of_exam) parts.exam_menu->addActions(parts.scans->actions());
  parts.exam_menu->menuAction()->setVisible(of_exam);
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
