#include "gui/window.h"
#include "outline/b_scan_view.h"
#include "outline/organ_view.h"

namespace cavum {
namespace {

TEST_F(Window, GoesFromConnectingToAVolume) {
  click("rehearse_button");
  ASSERT_EQ(window->workspace(), Workspace::acquire);
  ASSERT_TRUE(QTest::qWaitFor([&] { return text_of("alarm") == "Tracking is good."; }, 60'000));
  click("meal_button");
  EXPECT_TRUE(QTest::qWaitFor([&] { return find<QLabel>("meal_timer")->text().contains("next scan in 4:"); },
                              60'000));

  // To the far end and back, wherever the probe is now.
  press(Qt::Key_B);
  ASSERT_TRUE(QTest::qWaitFor([&] { return find<QAction>("trigger")->text().section(' ', -1).toInt() > 330; },
                              120'000));
  auto* in_space = window->findChild<OrganView*>();
  EXPECT_TRUE(in_space->backdrop().picture(in_space->sheet())) << "The volume fills in as the probe moves";
  press(Qt::Key_B);
  const StoredSweep stored = document().exam().sweeps.at(1);
  press(Qt::Key_3);
  auto* b_scan = find<BScanView>("b_scan");
  // Closely, since the way back may cross the very planes of the way out.
  for (std::size_t frame = 0; frame < stored.sweep->frames.size(); frame += 5) {
    // The lumen is near the middle of the sector, and is neither as bright as tissue nor as black as air.
    const double grey = blurred(to_grey(document().file()->picture(stored, frame)), {4, 4}).at(250, 210);
    if (grey < 2 || grey > 60) continue;
    document().show_frame({1, frame});
    click(b_scan, b_scan->to_screen({250, 210}));
  }
  press(Qt::Key_Return, Qt::ControlModifier);
  EXPECT_THAT(number_in("volume"), WithinPercent(5, 400));
  EXPECT_EQ(window->workspace(), Workspace::acquire);
  EXPECT_TRUE(document().exam().simulated());
}

}  // namespace
}  // namespace cavum
