#include <QDoubleSpinBox>
#include <QLineEdit>

#include "cavum/formats/sequence.h"
#include "cavum/simulation/water_bath.h"
#include "gui/window.h"

namespace cavum {
namespace {

TEST_F(Window, AWallIsCalibratedStoredAndUsedForASweep) {
  WaterBath bath = simulate_water_bath(BathPhantom::wall);
  bath.recording.sweep.simulated = false;  // or it could not be stored
  write_sequence(scratch / "wall.mha", bath.recording);
  press(Qt::Key_3, Qt::ControlModifier);
  QTest::keyClick(find("phantom"), Qt::Key_Down);
  in_dialog([&] { click("open_phantom_button"); },
            [&](QWidget& dialog) { answer(dialog, (scratch / "wall.mha").c_str()); });
  EXPECT_NEAR(number_in("calibration_result"), 0.4 / std::sqrt(3.0), 0.07);
  in_dialog([&] { click("store_calibration_button"); },
            [](QWidget& dialog) {
              dialog.findChild<QDoubleSpinBox*>("depth")->setValue(9);
              answer(dialog, "L12-5");
            });

  open({scratch / "wall.mha"});
  in_dialog([&] { click("calibrate_button"); },
            [](QWidget& dialog) { QTest::keyClick(&dialog, Qt::Key_Return); });
  EXPECT_LT(worst_corner_mm(bath, document().exam().sweep(1).calibration.value().probe_from_image), 1);
}

TEST_F(Window, EverySimulatedPhantomCalibrates) {
  press(Qt::Key_3, Qt::ControlModifier);
  for (int phantom = 0; phantom < 4; ++phantom, QTest::keyClick(find("phantom"), Qt::Key_Down)) {
    click("simulate_phantom_button");
    EXPECT_EQ(findings_in("calibration_findings"), "");
    EXPECT_NEAR(number_in("calibration_result"), phantom < 3 ? 0.4 : -60, phantom < 3 ? 0.25 : 3);
  }
}

}  // namespace
}  // namespace cavum
