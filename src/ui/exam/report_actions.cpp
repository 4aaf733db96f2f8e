#include "exam/report_actions.h"

#include <QDesktopServices>
#include <QFileInfo>
#include <QPrintDialog>
#include <QPrinter>
#include <QUrl>

#include "cavum/report/exam_report.h"
#include "file_dialogs.h"
#include "text.h"
#include "widgets.h"

namespace cavum {
namespace {

/// Beside the exam, unless that is a hidden or a read-only place.
Path report_path(const Workbench& workbench) {
  const Path beside =
      std::filesystem::absolute(workbench.document()->file()->path()).replace_extension(".pdf");
  const bool elsewhere = workbench.shows_example() || !QFileInfo(qs(beside.parent_path())).isWritable();
  return unused_path(elsewhere ? Workbench::exams_folder() / beside.filename() : beside);
}

}  // namespace

QList<QAction*> add_report_actions(QWidget* owner, Workbench& workbench,
                                   const std::function<FitOptions()>& fit) {
  const Document& document = *workbench.document();
  const auto make = [&workbench, &document, fit](const ReportTarget& target,
                                                 const std::function<void()>& made) {
    const auto work = [target, file = document.file(), exam = document.exam(), name = document.name(),
                       options = fit ? fit() : document.exam().details.fit](const Progress& progress) {
      return write_exam_report(target, *file, exam, name, measure_exam(exam, nullptr, {}, progress), options,
                               progress);
    };
    workbench.deliver(Workbench::tr("Making the report"), work,
                      [made](const Findings& /*on_the_report*/) { made(); });
  };
  const auto show = [make, &workbench] {
    const Path path = report_path(workbench);
    make(path, [path, &workbench] {
      workbench.notice(Workbench::tr("Wrote %1").arg(qs(path)));
      QDesktopServices::openUrl(QUrl::fromLocalFile(qs(path)));
    });
  };
  const auto print = [owner, make, &workbench, &document] {
    const auto printer = std::make_shared<QPrinter>();
    printer->setDocName(qs(document.name()));
    printer->setResolution(96);  // for the size of the letters; they stay outlines
    if (QPrintDialog(printer.get(), owner).exec() == QDialog::Accepted)
      make(printer, [&workbench] { workbench.notice(Workbench::tr("The report has gone to the printer.")); });
  };
  const auto save = [owner, make, &workbench, &document] {
    if (const auto path =
            ask_output(owner, Workbench::tr("Save the report"), document.name(), {"pdf", "png", "svg"}))
      make(*path, [path, &workbench] { workbench.notice(Workbench::tr("Wrote %1").arg(qs(*path))); });
  };
  return {add_action(owner,
                     {"report", Workbench::tr("Make the report"), Qt::CTRL | Qt::SHIFT | Qt::Key_P, "report"},
                     show),
          add_action(owner, {"print", Workbench::tr("Print\u2026"), QKeySequence::Print, "print"}, print),
          add_action(owner, {"report_as", Workbench::tr("Save the report as\u2026")}, save)};
}

}  // namespace cavum
