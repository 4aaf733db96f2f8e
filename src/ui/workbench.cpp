#include "cavum/ui/workbench.h"

#include <QApplication>
#include <QFileInfo>
#include <QSettings>
#include <QStandardPaths>

#include "text.h"

namespace cavum {

void Workbench::remember(const QString& path) {
  QStringList files = recent_files();
  files.prepend(QFileInfo(path).absoluteFilePath());
  files.removeDuplicates();
  QSettings().setValue("recent", files.mid(0, 8));
}

Path Workbench::new_exam_path(const std::string& name) {
  return unused_path(exams_folder() / (file_name_from(name) + ".cavum"));
}

Workspace Workbench::workspace_for(const Exam& exam, const StoredVoxels& voxels) {
  if (voxels.format.frames > 1 || voxels.ventricle) return Workspace::heart;
  return voxels.unfolding || exam.holds_labels(voxels) || voxels.is_ct ? Workspace::unfold
                                                                       : Workspace::volume;
}

Workspace Workbench::workspace_for(const Exam& exam) {
  if (std::ranges::any_of(exam.sweeps, [](const auto& row) { return row.second.sweep->rotary.has_value(); }))
    return Workspace::heart;
  if (exam.sweeps.empty() && !exam.voxels.empty()) return workspace_for(exam, exam.voxels.rbegin()->second);
  const bool numbers_only =
      exam.sweeps.empty() && exam.outlines.empty() &&
      std::ranges::any_of(exam.scans, [](const auto& row) { return row.second.entered.has_value(); });
  return numbers_only ? Workspace::emptying : Workspace::outline;
}

Workbench::Workbench() {
  connect(&job_, &Job::started, this, [this](const QString& title) { running_ = title; });
  connect(&job_, &Job::stopped, this, [this] {
    running_.clear();
    delivering_ = false;
  });
  connect(&job_, &Job::failed, this, [this](const QString& message) { notice(message, Tone::warning); });
}

Path Workbench::exams_folder() {
  return path_of(QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation)) / "Cavum";
}

QStringList Workbench::recent_files() {
  QStringList files = QSettings().value("recent").toStringList();
  files.removeIf([](const QString& file) { return !QFileInfo::exists(file); });
  return files;
}

bool Workbench::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::runtime_error& error) {
    notice(QString::fromUtf8(error.what()), Tone::warning);
    return false;
  }
}

void Workbench::cancel() {
  job_.cancel();
  running_.clear();
  delivering_ = false;
}

void Workbench::ask_to_wait() {
  notice(tr("Wait for this to end, or cancel it: %1.").arg(running_), Tone::warning);
}

void Workbench::write(const Path& path, const std::function<void(const Progress&)>& write) {
  write_and_tell(path, [write](Findings&, const Progress& progress) { write(progress); });
}

void Workbench::write_and_tell(const Path& path,
                               const std::function<void(Findings&, const Progress&)>& write) {
  const auto work = [write](const Progress& progress) {
    Findings findings;
    write(findings, progress);
    return findings;
  };
  deliver(tr("Writing %1").arg(qs(path.filename())), work,
          [this, path](const Findings& findings) { tell(findings, tr("Wrote %1").arg(qs(path))); });
}

void Workbench::tell(const Findings& findings, const QString& outcome) {
  const QString text = (paragraphs(findings) + '\n' + outcome).trimmed();
  if (!text.isEmpty()) notice(text, findings.empty() ? Tone::info : Tone::warning);
}

void Workbench::after_dialogs(const std::function<void()>& work) {
  if (QApplication::activeModalWidget() == nullptr) return void(attempt(work));
  QTimer::singleShot(200, this, [this, work] { after_dialogs(work); });
}

bool Workbench::may_close_exam() {
  if (delivering_) {
    ask_to_wait();
    return false;
  }
  emit finishing();
  return !document_ || document_->saved() || may_drop_edits();
}

void Workbench::replace_document(std::unique_ptr<Document> next) {
  cancel();
  std::unique_ptr<Document> before = std::exchange(document_, std::move(next));
  emit document_changed();
  if (!before) return;
  // Closing a file drops the pictures that were removed, which can take seconds.
  std::shared_ptr<ExamFile> file = before->file();
  before.reset();
  closing_ = std::async(std::launch::async, [last = std::move(file)]() mutable { last.reset(); });
}

void Workbench::close_exam() {
  if (may_close_exam()) replace_document(nullptr);
}

bool Workbench::open_exam(const Path& path, std::optional<Workspace> workspace) {
  if (std::error_code ignored;
      !document_ || !std::filesystem::equivalent(path, document_->file()->path(), ignored)) {
    std::unique_ptr<Document> other;
    if (closing_.valid()) closing_.wait();
    if (!attempt([&] { other = std::make_unique<Document>(path); }) || !may_close_exam()) return false;
    connect(other.get(), &Document::refused, this,
            [this](const QString& message) { notice(message, Tone::warning); });
    connect(other.get(), &Document::volumes_changed, this, [this] {
      if (cohort_ && document_ && !document_->measuring()) cohort_->follow(*document_);
    });
    remember(qs(path));
    replace_document(std::move(other));
    notice(document_->read_only_reason(), Tone::warning);
    show_cut_sweep();
  }
  emit workspace_wanted(workspace.value_or(workspace_for(document_->exam())));
  return true;
}

void Workbench::show_cut_sweep() {
  for (const auto& [id, stored] : document_->exam().sweeps) {
    if (!stored.cut_short || !document_->exam().outlines_of(stored.scan).empty()) continue;
    document_->show_frame({id, stored.sweep->frames.size() - 1});
    notice(qs(cut_short_warning(*stored.sweep)), Tone::warning);
  }
}

void Workbench::new_exam(const ExamDetails& details) {
  const Path path =
      new_exam_path(details.subject.empty() ? "Exam " + details.date : details.subject + ' ' + details.date);
  const auto fill = [&](ExamFile&, Exam& exam) {
    exam.details = details;
    add_scan(exam, next_protocol_minute(exam));
  };
  if (attempt([&] { change_exam(path, fill); }) && open_exam(path))
    tell({}, tr("The exam is kept in %1").arg(qs(path)));
}

void Workbench::show_cohort(Records records, const std::string& name) {
  auto other =
      std::make_unique<CohortDocument>(std::move(records), exams_folder() / (file_name_from(name) + ".csv"));
  std::swap(other, cohort_);
  connect(cohort_.get(), &CohortDocument::failed, this,
          [this](const QString& message) { notice(message, Tone::warning); });
  connect(cohort_.get(), &CohortDocument::kept, this, [this](const QString& path) {
    remember(path);
    notice(tr("The cohort, with your changes, is kept in %1").arg(path));
  });
  emit cohort_changed();
  emit workspace_wanted(Workspace::cohort);
}

void Workbench::connect_devices(const FeedSettings& settings) {
  disconnect_devices();
  feed_ = std::make_unique<LiveFeed>(settings);
  emit feed_changed();
}

void Workbench::disconnect_devices() {
  emit finishing();
  feed_.reset();
  emulators_.reset();
  emit feed_changed();
}

}  // namespace cavum
