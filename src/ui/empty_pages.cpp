#include "empty_pages.h"

#include "start_page.h"

namespace cavum {

QWidget* make_empty_page(Workspace workspace, Workbench& workbench, const FileActions& file, QAction* paste) {
  const auto page = [&](const QString& advice, const QList<QAction*>& ways, QAction* example) {
    QBoxLayout* buttons = column({});
    for (QAction* way : ways) buttons->addWidget(make_button(way, way == ways[0] ? "primary" : ""));
    return empty_state(workspace == Workspace::cohort ? MainWindow::tr("No cohort is open")
                                                      : MainWindow::tr("No exam is open"),
                       advice,
                       {boxed(buttons), make_label(MainWindow::tr("Or try simulated data:"), "faint"),
                        make_button(example)});
  };
  switch (workspace) {
    case Workspace::acquire:
      return page(MainWindow::tr("Frames go into an exam as they come, so begin with one."), {file.new_exam},
                  file.rehearse);
    case Workspace::outline:
      return page(MainWindow::tr("Open an exam, a tracked sweep or a table of outlines."), {file.open},
                  file.practice);
    case Workspace::volume:
      return page(MainWindow::tr("Open an exam, a tracked sweep, or a NRRD, MetaImage or NIfTI volume."),
                  {file.open}, file.practice);
    case Workspace::heart:
      return page(MainWindow::tr("Open a 4D echo, or a rotating probe's recording with its ECG. To record "
                                 "one, begin a new exam."),
                  {file.open, file.new_exam}, file.heart);
    case Workspace::unfold:
      return page(
          MainWindow::tr(
              "Open a CT of a distended stomach: a DICOM folder, or a NIfTI, NRRD or MetaImage file."),
          {file.open_series, file.open}, file.ct);
    case Workspace::emptying:
      return page(
          MainWindow::tr(
              "Open an exam or a table of minutes and volumes, or copy those cells in a spreadsheet."),
          {file.open, paste}, file.demo);
    case Workspace::cohort:
      return page(MainWindow::tr("Open a folder of exams, or a table of several records."),
                  {file.open_folder, file.open}, file.simulated_cohort);
    default:
      return new StartPage(
          workbench, {file.new_exam, file.open, file.open_series, file.open_folder, file.open_pacs},
          {file.demo, file.practice, file.rehearse, file.simulated_cohort, file.heart, file.ct});
  }
}

}  // namespace cavum
