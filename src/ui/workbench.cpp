#include "cavum/ui/workbench.h"

#include <QApplication>
#include <QFileInfo>
#include <QSettings>
#include <QStandardPaths>

#include "cavum/document/examples.h"
#include "cavum/formats/dicom_volumes.h"
#include "cavum/formats/emptying_table.h"
#include "cavum/formats/file_kind.h"
#include "cavum/simulation/shapes.h"
#include "text.h"

namespace cavum {
namespace {

void remember(const QString& path) {
  QStringList files = Workbench::recent_files();
  files.prepend(QFileInfo(path).absoluteFilePath());
  files.removeDuplicates();
  QSettings().setValue("recent", files.mid(0, 8));
}

Path new_exam_path(const std::string& name) {
  return unused_path(Workbench::exams_folder() / (file_name_from(name) + ".cavum"));
}

Workspace workspace_for(const Exam& exam, const StoredVoxels& voxels) {
  if (voxels.format.frames > 1 || voxels.ventricle) return Workspace::heart;
  // CT has signed values, and ultrasound has not.
  return voxels.unfolding || exam.holds_labels(voxels) || voxels.format.type == PixelType::int16
             ? Workspace::unfold
             : Workspace::volume;
}

Path example_path(const char* name) {
  return path_of(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / name;
}

}  // namespace

Workbench::Workbench() {
  connect(&job_, &Job::started, this, [this](const QString& title) { running_ = title; });
  connect(&job_, &Job::stopped, this, [this] { running_.clear(); });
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
}

void Workbench::write(const Path& path, const std::function<void(const Progress&)>& write) {
  const auto work = [path, write](const Progress& progress) {
    write(progress);
    return path;
  };
  run(tr("Writing %1").arg(qs(path.filename())), work,
      [this](const Path& written) { notice(tr("Wrote %1").arg(qs(written))); });
}

void Workbench::tell(const Warnings& warnings, const QString& outcome) {
  const QString text = (paragraphs(warnings) + '\n' + outcome).trimmed();
  if (!text.isEmpty()) notice(text, warnings.empty() ? Tone::info : Tone::warning);
}

void Workbench::after_dialogs(const std::function<void()>& work) {
  if (QApplication::activeModalWidget() == nullptr) return void(attempt(work));
  QTimer::singleShot(200, this, [this, work] { after_dialogs(work); });
}

bool Workbench::may_close_exam() {
  emit finishing();
  return !document_ || document_->saved() || may_drop_edits();
}

void Workbench::close_exam() {
  if (!may_close_exam()) return;
  cancel();
  const auto closing = std::move(document_);
  emit document_changed();
}

bool Workbench::open_exam(const Path& path) {
  if (std::error_code ignored;
      !document_ || !std::filesystem::equivalent(path, document_->file()->path(), ignored)) {
    std::unique_ptr<Document> other;
    if (!attempt([&] { other = std::make_unique<Document>(path); }) || !may_close_exam()) return false;
    cancel();
    std::swap(other, document_);
    connect(document_.get(), &Document::refused, this,
            [this](const QString& message) { notice(message, Tone::warning); });
    connect(document_.get(), &Document::volumes_changed, this, [this] {
      if (cohort_ && document_ && !document_->measuring()) cohort_->follow(*document_);
    });
    remember(qs(path));
    emit document_changed();
    notice(document_->read_only_reason(), Tone::warning);
  }
  const Exam& exam = document_->exam();
  const bool numbers_only =
      exam.sweeps.empty() && exam.outlines.empty() &&
      std::ranges::any_of(exam.scans, [](const auto& row) { return row.second.entered.has_value(); });
  const bool voxels_only = exam.sweeps.empty() && !exam.voxels.empty();
  const bool of_heart =
      std::ranges::any_of(exam.sweeps,
                          [](const auto& row) { return row.second.sweep->rotary.has_value(); }) ||
      (voxels_only && workspace_for(exam, exam.voxels.rbegin()->second) == Workspace::heart);
  emit workspace_wanted(of_heart       ? Workspace::heart
                        : voxels_only  ? workspace_for(exam, exam.voxels.rbegin()->second)
                        : numbers_only ? Workspace::emptying
                                       : Workspace::outline);
  return true;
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

void Workbench::open(std::vector<Path> paths, Path config) {
  attempt([&] {
    std::vector<FileKind> kinds;
    std::erase_if(paths, [&](const Path& path) {
      const FileKind kind =
          std::filesystem::is_directory(path) && !is_dicom_folder(path) ? FileKind::emptying : kind_of(path);
      if (kind == FileKind::config) config = path;
      if (kind != FileKind::config) kinds.push_back(kind);
      return kind == FileKind::config;
    });
    if (paths.empty()) return config.empty() ? void() : calibrate(config);
    if (paths.size() == 1 && is_dicom_folder(paths[0])) return open_dicom_folder(paths[0]);
    if (kinds == std::vector{FileKind::exam}) return void(open_exam(paths[0]));
    if (!std::ranges::all_of(
            kinds, [](FileKind kind) { return kind == FileKind::exam || kind == FileKind::emptying; })) {
      return open_as_new_exam(paths, config, plain_name(paths[0]));
    }
    run(
        tr("Reading volumes"),
        [paths](const Progress& progress) { return read_records(paths, {}, progress); },
        [this, paths](Records records) {
          if (paths.size() == 1) remember(qs(paths[0]));
          const std::string name = plain_name(paths[0].has_filename() ? paths[0] : paths[0].parent_path());
          after_dialogs([this, name, read = std::move(records)] { open_records(read, name); });
        });
  });
}

void Workbench::open_dicom_folder(const Path& folder) {
  const auto work = [folder](const Progress& progress) {
    Warnings told_when_read;
    std::vector<DicomSeries> all = dicom_series_in(folder, told_when_read, progress);
    if (all.empty()) about(folder.string(), [&] { series_named(all, ""); });
    return all;
  };
  run(tr("Looking through the folder"), work, [this, folder](const std::vector<DicomSeries>& all) {
    QStringList names;
    for (const DicomSeries& series : all)
      names << tr("%1, %n file(s)", nullptr, static_cast<int>(series.files.size())).arg(qs(series.name));
    if (const auto chosen = all.size() == 1 ? 0 : choose_series(names))
      open_as_new_exam({all.size() == 1 ? folder : all.at(*chosen).files[0]}, {},
                       plain_name(folder.has_filename() ? folder : folder.parent_path()));
  });
}

void Workbench::open_as_new_exam(const std::vector<Path>& paths, const Path& config,
                                 const std::string& name) {
  const Path path = new_exam_path(name);
  const auto work = [=](const Progress& progress) {
    Warnings warnings;
    change_exam(path, [&](ExamFile& file, Exam& exam) {
      std::optional<Id> scan;
      for (const Imported& imported : read_files_for_import(file, paths, config, warnings, progress))
        scan = add_imported(exam, imported, scan);
    });
    return warnings;
  };
  run(tr("Importing"), work, [this, path](const Warnings& warnings) {
    after_dialogs([=, this] {
      if (open_exam(path)) tell(warnings, tr("Your work is kept in the new exam %1").arg(qs(path)));
    });
  });
}

void Workbench::import_files(const std::vector<Path>& paths, const Path& config) {
  if (!document_->read_only_reason().isEmpty()) return notice(document_->read_only_reason(), Tone::warning);
  using Read = std::pair<std::vector<Imported>, Warnings>;
  const auto work = [paths, config, file = document_->file()](const Progress& progress) {
    Read read;
    read.first = read_files_for_import(*file, paths, config, read.second, progress);
    return read;
  };
  run(tr("Importing"), work, [this, wanted = document_->cursor().scan](const Read& read) {
    std::optional<Id> scan = wanted;
    const auto add = [&](Exam& exam) {
      for (const Imported& imported : read.first)
        scan = add_imported(exam, imported, scan, next_protocol_minute(exam));
    };
    if (!document_->edit(tr("Import"), add)) return;
    document_->show_scan(*scan);
    if (!document_->exam().rotaries_of(*scan).empty()) emit workspace_wanted(Workspace::heart);
    if (read.first.back().sweep && !read.first.back().sweep->sweep->rotary)
      document_->show_frame(
          {document_->exam().sweeps.rbegin()->first, read.first.back().sweep->sweep->frames.size() / 2});
    if (read.first.back().voxels)
      emit workspace_wanted(workspace_for(document_->exam(), document_->exam().voxels.rbegin()->second));
    tell(read.second, {});
  });
}

void Workbench::calibrate(const Path& config) {
  const auto frame = document_ ? document_->cursor().frame : std::nullopt;
  if (!frame) return notice(tr("A configuration calibrates a sweep. Open the sweep first."), Tone::warning);
  Warnings warnings;
  if (document_->edit(tr("Calibrate sweep"), [&](Exam& exam) {
        calibrate_sweep(exam, frame->sweep, read_plus_config(config), warnings);
      })) {
    tell(warnings, tr("The sweep is calibrated from %1.").arg(qs(config.filename())));
  }
}

void Workbench::paste(const QString& cells) {
  attempt([&] {
    Records records;
    records.records = parse_emptying_cells(cells.toStdString(), {}, records.warnings);
    records.sources.resize(records.records.size());
    const bool several = records.records.size() > 1;
    open_records(std::move(records), "Pasted volumes");
    if (several) cohort_->keep();
  });
}

void Workbench::open_records(Records records, const std::string& name) {
  if (records.records.size() > 1 || extension_of(records.sources[0]) == ".cavum")
    return show_cohort(std::move(records), name);
  const Path path = new_exam_path(name);
  change_exam(path, [&](ExamFile&, Exam& exam) { add_imported(exam, {.record = records.records[0]}, {}); });
  if (open_exam(path)) tell(records.warnings, tr("Your work is kept in the new exam %1").arg(qs(path)));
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

void Workbench::open_example(const Path& path, const std::function<void(const Progress&)>& make) {
  if (QFileInfo::exists(qs(path))) return void(open_exam(path));
  const auto work = [=](const Progress& progress) {
    make(progress);
    return path;
  };
  run(tr("Simulating"), work, [this](const Path& made) { after_dialogs([this, made] { open_exam(made); }); });
}

void Workbench::open_demo() {
  const Path path = example_path("Simulated demo.cavum");
  open_example(path, [path](const Progress& progress) { write_demo_exam(path, 1, progress); });
}

void Workbench::open_practice() {
  const Path path = example_path("Simulated practice.cavum");
  open_example(path, [path](const Progress& progress) { write_practice_exam(path, progress); });
}

void Workbench::open_simulated_heart() {
  const Path path = example_path("Simulated heart.cavum");
  open_example(path, [path](const Progress& progress) { write_heart_exam(path, progress); });
}

void Workbench::open_simulated_ct() {
  const Path path = example_path("Simulated CT.cavum");
  open_example(path, [path](const Progress& progress) { write_ct_exam(path, progress); });
}

void Workbench::connect_devices(const FeedSettings& settings) {
  disconnect_devices();
  feed_ = std::make_unique<LiveFeed>(settings);
}

void Workbench::disconnect_devices() {
  emit finishing();
  feed_.reset();
  emulators_.reset();
}

void Workbench::rehearse() {
  static constexpr double true_ml = 400;
  const auto begin = [this](const Playback& playback) {
    const Path path = new_exam_path("Simulated rehearsal");
    change_exam(path, [](ExamFile&, Exam& exam) {
      exam.details = {.subject = "Simulated rehearsal", .protocol = thesis_protocol(), .simulated = true};
      exam.scans.at(add_scan(exam, 5)).true_ml = true_ml;
    });
    if (!open_exam(path)) return;
    auto emulators = std::make_unique<Emulators>(playback);
    connect_devices(emulated_feed(emulators->urls(), playback.sweep));
    emulators_ = std::move(emulators);
    emit workspace_wanted(Workspace::acquire);
    notice(
        tr("An emulated probe glides over a simulated stomach and back. Press B to start a sweep, and again "
           "to end it."));
  };
  run(
      tr("Simulating"),
      [](const Progress& progress) {
        return simulated_playback(stomach_shape(true_ml), {500, 400}, progress);
      },
      [this, begin](const Playback& playback) { after_dialogs([=] { begin(playback); }); });
}

void Workbench::open_simulated_cohort() {
  Records records{simulated_cohort()};
  records.sources.resize(records.records.size());
  show_cohort(std::move(records), "Simulated cohort");
}

}  // namespace cavum
