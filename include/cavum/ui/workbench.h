#pragma once

#include <QStringList>

#include "cavum/document/acquiring.h"
#include "cavum/document/cohort_document.h"
#include "cavum/document/document.h"
#include "cavum/document/importing.h"

namespace cavum {

enum class Workspace { start, acquire, calibrate, outline, emptying, cohort, volume, heart, unfold };
enum class Tone { info, warning };

/// What is open in the window, and the slow work under way. It opens no dialogs; failures become notices.
class Workbench : public QObject {
  Q_OBJECT

 public:
  Workbench();

  /// Null while none is open.
  Document* document() const { return document_.get(); }
  CohortDocument* cohort() const { return cohort_.get(); }

  /// An exam opens as it is. Sweeps, outlines or one record make a new exam in exams_folder(). Folders,
  /// several exams and tables of several records open as a cohort. A configuration alone calibrates the
  /// current sweep.
  void open(std::vector<Path> paths, Path config = {});
  /// Cells from a spreadsheet, as a table would open.
  void paste(const QString& cells);
  void new_exam(const ExamDetails& details);
  void close_exam();
  /// Adds to the current scan. Without `config`, a sweep takes the only one beside it.
  void import_files(const std::vector<Path>& paths, const Path& config = {});
  void calibrate(const Path& config);

  void open_demo();
  /// A simulated scan without outlines.
  void open_practice();
  /// A rotating probe's recording, yet to be fused.
  void open_simulated_heart();
  /// A distended stomach, yet to be unfolded.
  void open_simulated_ct();
  void open_simulated_cohort();

  /// Null until the user connects.
  LiveFeed* feed() const { return feed_.get(); }
  /// Throws InputError for settings that are not understood.
  void connect_devices(const FeedSettings& settings);
  void disconnect_devices();
  /// Connects to emulated devices, in a new exam.
  void rehearse();

  /// As Job::start(), unless other work is under way.
  template <class Work, class Done>
  void run(const QString& title, Work work, Done done) {
    if (running_.isEmpty()) return job_.start(running_ = title, std::move(work), std::move(done));
    notice(tr("Wait for this to end, or cancel it: %1.").arg(running_), Tone::warning);
  }
  /// Runs `write`, and says that `path` was written.
  void write(const Path& path, const std::function<void(const Progress&)>& write);
  void cancel();
  const Job& job() const { return job_; }

  /// Runs `work` now. False, after a notice, if it threw InputError.
  bool attempt(const std::function<void()>& work);
  void notice(const QString& text, Tone tone = Tone::info) { emit noticed(text, tone); }

  /// A notice of the warnings and then the outcome, unless both are empty.
  void tell(const Warnings& warnings, const QString& outcome);

  static Path exams_folder();
  static QStringList recent_files();

  /// Asked before an exam with unsaved edits is closed.
  std::function<bool()> may_drop_edits = [] { return false; };
  /// Asked which of a folder's DICOM series to open. Empty opens none.
  std::function<std::optional<int>(const QStringList&)> choose_series = [](const QStringList&) { return 0; };
  /// Finishes what is being drawn. False if the exam must stay open.
  bool may_close_exam();

 signals:
  void finishing();
  /// The one before is destroyed once the signal has been handled.
  void document_changed();
  void cohort_changed();
  void workspace_wanted(cavum::Workspace workspace);
  void noticed(const QString& text, cavum::Tone tone);

 private:
  /// An exam or a cohort must not be replaced while a dialog works on it.
  void after_dialogs(const std::function<void()>& work);
  bool open_exam(const Path& path);
  void open_as_new_exam(const std::vector<Path>& paths, const Path& config, const std::string& name);
  void open_dicom_folder(const Path& folder);
  void open_records(Records records, const std::string& name);
  void show_cohort(Records records, const std::string& name);
  void open_example(const Path& path, const std::function<void(const Progress&)>& make);

  std::unique_ptr<Document> document_;
  std::unique_ptr<CohortDocument> cohort_;
  std::unique_ptr<Emulators> emulators_;
  std::unique_ptr<LiveFeed> feed_;
  QString running_;
  Job job_;
};

}  // namespace cavum
