#include "gui/window.h"
#include "outline/organ_view.h"

namespace cavum {
namespace {

TEST_F(Window, RecordsASweepWithoutHardware) {
  click("rehearse_button");
  ASSERT_EQ(window->workspace(), Workspace::acquire);
  wait_until([&] { return text_of("alarm") == "Tracking is good."; });
  press(Qt::Key_B);
  wait_until([&] { return find<QAction>("trigger")->text().section(' ', -1).toInt() > 60; });
  auto* in_space = window->findChild<OrganView*>();
  wait_until([&] { return static_cast<bool>(in_space->backdrop().picture(in_space->sheet())); });
  press(Qt::Key_B);
  EXPECT_GT(document().exam().sweep(1).tracked_frames(), 60U);
  EXPECT_TRUE(document().exam().simulated());
}

TEST_F(Window, SaysNothingOfDevicesThatWereDisconnected) {
  click("rehearse_button");
  wait_until([&] { return text_of("alarm") == "Tracking is good."; });
  find<QAction>("connect")->trigger();
  EXPECT_EQ(text_of("alarm"), "Not connected.");
  EXPECT_FALSE(find<QAction>("trigger")->isEnabled());
}

}  // namespace
}  // namespace cavum
