#include "cavum/core/statistics.h"
#include "cavum/simulation/water_bath.h"
#include "cavum/workflows/calibrating.h"
#include "support/files.h"
#include "validation/experiment.h"

namespace cavum {

void validate_calibration(Results& results) {
  results.table("Calibration", {"Phantom", "Measure", "Result", "Target"});
  for (const std::size_t outliers : {0, 16}) {
    std::vector<double> errors;
    for (std::uint64_t seed = 100; seed < 300; ++seed) {
      WaterBath bath = simulate_water_bath(BathPhantom::point, {seed, 80, 1.7});
      for (std::size_t i = 0; i < outliers; ++i) bath.bead[i].pixel = bath.bead[79 - i].pixel;
      const SpatialCalibration made = calibrate_on_point(bath.bead);
      errors.push_back(worst_corner_mm(bath, made.probe_from_image));
      if (outliers == 0) results.count_verdict("Calibrations", made.findings);
    }
    results.row({fmt::format("Simulated point: 80 views, 1.7 mm noise, {} wrong", outliers),
                 "Worst corner, median of 200 (mm)", Results::judged(quantile(errors, 0.5), 0, 1.5), "1.5"});
  }
  results.row({"Simulated wall: 120 frames, 0.4 mm noise", "Worst corner (mm)",
               fmt::format("{:.2f}", run_simulated_calibration(CalibrationKind::wall).true_error.value()),
               ""});

  if (!std::filesystem::exists(real_data("calibration")))
    return fmt::print(stderr, "\nSkipped: the real phantoms. Set CAVUM_TEST_DATA.\n");
  const auto file = [](const char* name) { return real_data("calibration") / name; };
  const CalibrationRun wires =
      run_calibration(CalibrationKind::nwire,
                      {file("fCal_Test_Calibration_3NWires_fCal2.0.igs.mha"), file("nwire-config.xml"),
                       file("fCal_Test_Validation_3NWires_fCal2.0.igs.mha")});
  results.row({"Real N-wires", "Mean error on a second sweep (mm)",
               Results::judged(wires.validation_error_mm.value(), 0, 0.569, 3), "0.569 (PLUS)"});
  const CalibrationRun tank = run_calibration(
      CalibrationKind::temporal, {.recording = file("WaterTankBottomTranslationVideoBuffer.igs.mha"),
                                  .tracker = file("WaterTankBottomTranslationTrackerBuffer.igs.mha")});
  for (const CalibrationRun* run : {&wires, &tank}) results.count_verdict("Calibrations", run->findings);
  results.row({"Real water tank", "Tracker's lag (ms)",
               Results::judged(1000 * tank.temporal.value().tracker_lag_s, -69.8, -59.8, 1),
               "-64.8 (PLUS), within 5"});
}

}  // namespace cavum
