#include "exam/report_actions.h"

#include <QDesktopServices>
#include <QUrl>

#include "cavum/report/exam_report.h"
#include "file_dialogs.h"

namespace cavum {

QList<QAction*> add_report_actions(QWidget* owner, Workbench& workbench,
                                   const std::function<FitOptions()>& fit) {
  const Document& document = *workbench.document();
  const auto write = [&workbench, &document, fit](const Path& path, bool then_show) {
    const auto work = [path, file = document.file(), exam = document.exam(), name = document.name(),
                       options = fit ? fit() : document.exam().details.fit](const Progress& progress) {
      write_exam_report(path, *file, exam, name, measure_exam(exam, nullptr, {}, progress), options,
                        progress);
      return qs(std::filesystem::absolute(path));
    };
    workbench.run(Workbench::tr("Making the report"), work, [&workbench, then_show](const QString& written) {
      workbench.notice(Workbench::tr("Wrote %1").arg(written));
      if (then_show) QDesktopServices::openUrl(QUrl::fromLocalFile(written));
    });
  };
  return {
      add_action(owner, {"report", Workbench::tr("Make the report"), Qt::CTRL | Qt::Key_P, "report"},
                 [write, &document] {
                   write(unused_path(Path(document.file()->path()).replace_extension(".pdf")), true);
                 }),
      add_action(owner, {"report_as", Workbench::tr("Save the report as\u2026")}, [owner, write, &document] {
        if (const auto path =
                ask_output(owner, Workbench::tr("Save the report"), document.name(), {"pdf", "png", "svg"}))
          write(*path, false);
      })};
}

}  // namespace cavum
