#include "cavum/workflows/calibration_store.h"

#include <fmt/core.h>

#include <QStandardPaths>
#include <QUrl>

#include "cavum/core/text.h"

namespace cavum {
namespace {

Path store_folder() {
  return Path(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation).toStdString()) / "Cavum" /
         "calibrations";
}

/// A free place for this probe and depth.
Path cleared_place(const std::string& probe, double depth_cm) {
  if (trimmed(probe).empty() || !(depth_cm > 0))
    throw InputError("A calibration is stored by its probe's name and its depth. Give both.");
  const QByteArray name = QUrl::toPercentEncoding(QString::fromStdString(probe), " ", ".");
  Path path = store_folder() / fmt::format("{} at {:g} cm.xml", name.toStdString(), depth_cm);
  if (std::error_code ignored; std::filesystem::exists(path, ignored))
    write_bytes(unused_path(Path(path) += ".old"), read_bytes(path));
  return path;
}

}  // namespace

std::vector<StoredCalibration> stored_calibrations() {
  std::vector<StoredCalibration> all;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(store_folder(), ignored)) {
    if (extension_of(entry.path()) != ".xml" || entry.path().filename().string().starts_with('.')) continue;
    StoredCalibration& stored =
        all.emplace_back(StoredCalibration{{plain_name(entry.path())}, {}, entry.path()});
    try {
      const PlusConfig config = read_plus_config(entry.path());
      if (!config.setting.probe.empty()) stored.setting = config.setting;
      stored.error_mm = calibration_in(config).rms_mm;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it is listed by its name, and using it
                                   // says what is wrong
    }
  }
  std::ranges::sort(all, {}, [](const StoredCalibration& stored) {
    return std::tie(stored.setting.probe, stored.setting.depth_cm);
  });
  return all;
}

void write_calibration(const Path& path, const CalibrationRun& run, const std::string& probe,
                       double depth_cm) {
  Sweep sweep{.calibration = Calibration{run.spatial->probe_from_image, run.spatial->pose_error_mm},
              .region = run.sweep.region};
  // Notes are of the recording, and would only clutter every later result.
  std::ranges::copy_if(with_subject(run.findings, "The calibration"),
                       std::back_inserter(sweep.calibration_findings),
                       [](const Finding& finding) { return finding.severity != Severity::note; });
  write_plus_config(path, sweep, {probe, depth_cm, run.sweep.format.width, run.sweep.format.height});
}

Path store_calibration(const CalibrationRun& run, const std::string& probe, double depth_cm) {
  if (run.sweep.simulated) throw InputError("This calibration is of a simulated probe, so it is not stored.");
  Path path = cleared_place(probe, depth_cm);
  write_calibration(path, run, probe, depth_cm);
  return path;
}

Path import_calibration(const Path& config, const std::string& probe, double depth_cm) {
  const PlusConfig read = read_plus_config(config);
  const Sweep sweep{
      .calibration = calibration_in(read), .region = read.region, .calibration_findings = read.findings};
  Path path = cleared_place(probe, depth_cm);
  write_plus_config(path, sweep, {probe, depth_cm, read.setting.width_px, read.setting.height_px});
  return path;
}

}  // namespace cavum
