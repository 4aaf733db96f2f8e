#include <QCoreApplication>
#include <QFileInfo>
#include <QStandardPaths>

#include "cavum/document/examples.h"
#include "cavum/simulation/shapes.h"
#include "cavum/ui/workbench.h"
#include "text.h"

// The workbench's simulated examples.
namespace cavum {
namespace {

/// Simulating the demo takes seconds, so the build leaves one beside the program.
void make_demo(const Path& path, const Progress& progress) {
  QFile ready(QCoreApplication::applicationDirPath() + "/../share/cavum/demo.cavum");
  if (!ready.exists()) return write_demo_exam(path, 1, progress);
  OutputFile output(path);
  std::filesystem::copy_file(ready.filesystemFileName(), output.path(),
                             std::filesystem::copy_options::overwrite_existing);
  output.keep_private();
  output.commit();
}

}  // namespace

void Workbench::open_example(const char* name, void (*make)(const Path&, const Progress&),
                             std::optional<Workspace> workspace) {
  const Path path = path_of(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / name;
  if (QFileInfo::exists(qs(path))) return void(open_exam(path, workspace));
  const auto work = [=](const Progress& progress) {
    make(path, progress);
    return true;
  };
  run(tr("Simulating"), work, [=, this](bool) { after_dialogs([=, this] { open_exam(path, workspace); }); });
}

void Workbench::open_demo() { open_example("Simulated demo.cavum", make_demo, Workspace::emptying); }

void Workbench::open_practice() { open_example("Simulated practice.cavum", write_practice_exam); }

void Workbench::open_simulated_heart() { open_example("Simulated heart.cavum", write_heart_exam); }

void Workbench::open_simulated_ct() { open_example("Simulated CT.cavum", write_ct_exam, Workspace::unfold); }

void Workbench::rehearse() {
  static constexpr double true_ml = 400;
  const auto begin = [this](const Playback& playback) {
    const Path path = new_exam_path("Simulated rehearsal");
    change_exam(path, [](ExamFile&, Exam& exam) {
      exam.details = {.subject = "Simulated rehearsal", .protocol = thesis_protocol(), .simulated = true};
      exam.scans.at(add_scan(exam, std::nullopt)).true_ml = true_ml;
    });
    if (!open_exam(path, Workspace::acquire)) return;
    auto emulators = std::make_unique<Emulators>(playback);
    connect_devices(emulated_feed(emulators->urls(), playback.sweep));
    emulators_ = std::move(emulators);

    notice(
        tr("An emulated probe scans a simulated stomach in two passes, and goes black as it is lifted "
           "between them. Press B, wait for 330 frames, and press B again."));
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
