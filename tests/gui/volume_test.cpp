#include "cavum/formats/volumes.h"
#include "gui/window.h"
#include "support/painted_volume.h"
#include "views/slice_view.h"
#include "volume/volume_workspace.h"

namespace cavum {
namespace {

class VolumeWindow : public Window {
 protected:
  VolumeScene& scene() { return find<VolumeWorkspace>("volume_workspace")->scene(); }
  void wait_for_voxels() {
    ASSERT_TRUE(QTest::qWaitFor([&] { return scene().volume() != nullptr; }, 120'000));
    settle();
  }
  void measure_the_dark_part() {
    QTest::keyClick(find("threshold_surface"), Qt::Key_Down);
    ASSERT_TRUE(QTest::qWaitFor([&] { return find("threshold_volume")->isVisible(); }, 60'000));
  }
};

TEST_F(VolumeWindow, MeasuresAnOpenedVolumeWithARulerAThresholdAndOutlines) {
  write_volume(scratch / "ball.nii.gz", dark_ball());
  open({scratch / "ball.nii.gz"});
  ASSERT_EQ(window->workspace(), Workspace::volume);
  wait_for_voxels();
  auto *axial = find<SliceView>("slice_1"), *coronal = find<SliceView>("slice_2");
  click(coronal, coronal->to_screen({5, 0, -9}));
  EXPECT_NEAR(scene().plane(0).origin.z, -9, 0.4);
  measure_the_dark_part();
  EXPECT_THAT(number_in("threshold_volume"), WithinPercent(1.5, dark_ball_ml));

  press(Qt::Key_6);
  QTest::mousePress(axial, Qt::LeftButton, {}, axial->to_screen({-15, 0, 0}).toPoint());
  QTest::mouseMove(axial, axial->to_screen({15, 0, 0}).toPoint());
  QTest::mouseRelease(axial, Qt::LeftButton, {}, axial->to_screen({15, 0, 0}).toPoint());
  const auto [from, to] = document().exam().voxels.at(1).rulers.at(0);
  EXPECT_NEAR(distance(from, to), 30, 0.5);
  press(Qt::Key_Delete);
  EXPECT_THAT(document().exam().voxels.at(1).rulers, IsEmpty());

  press(Qt::Key_3);
  scene().set_focus({});
  auto* tilted = find<SliceView>("slice_4");
  for (int turn = 0; turn < 6; ++turn) {
    click(tilted, tilted->to_screen({}));
    press(Qt::Key_Return);
    for (int step = 0; step < 6; ++step) press(Qt::Key_Right, Qt::ShiftModifier);
  }
  ASSERT_EQ(document().exam().outlines.size(), 6);
  EXPECT_THAT(document().volume(1).summary.value().volume_ml, WithinPercent(2, dark_ball_ml));
}

TEST_F(VolumeWindow, PropagatesAndEditsOutlinesOnSlices) {
  write_volume(scratch / "ball.nii.gz", dark_ball());
  open({scratch / "ball.nii.gz"});
  wait_for_voxels();
  scene().set_focus({});
  auto* axial = find<SliceView>("slice_1");
  press(Qt::Key_3);
  click(axial, axial->to_screen({2, 3, 0}));
  press(Qt::Key_T);
  EXPECT_THAT(number_in("proposed_volume"), WithinPercent(2, dark_ball_ml));
  shoot("slice-proposals");
  press(Qt::Key_Return, Qt::ControlModifier);
  EXPECT_THAT(document().volume(1).summary.value().volume_ml, WithinPercent(2, dark_ball_ml));

  const auto distance_from = [&](Vec3 point) {
    Polygon flat;
    for (const Vec3& p : document().exam().outlines.at(1).imported.points_mm) flat.push_back({p.x, p.y});
    return nearest_on_boundary(flat, {point.x, point.y}).distance;
  };
  press(Qt::Key_7);
  click(axial, axial->to_screen({0, 16, 0}));
  EXPECT_LT(distance_from({0, 16, 0}), 0.4);
  press(Qt::Key_4);
  const Vec3 grabbed = std::ranges::max(document().exam().outlines.at(1).imported.points_mm, {}, &Vec3::x);
  drag(axial, axial->to_screen(grabbed), axial->to_screen({25, 0, 0}));
  EXPECT_LT(distance_from({25, 0, 0}), 0.4);
  press(Qt::Key_5);
  drag(axial, axial->to_screen({-29, 0, 0}), axial->to_screen({-20, 0, 0}));
  EXPECT_GT(distance_from({-20, 0, 0}), 3);
}

TEST_F(VolumeWindow, ReconstructsAScanAndKeepsIt) {
  workbench().open_practice();
  settle();
  press(Qt::Key_5, Qt::ControlModifier);
  press(Qt::Key_R, Qt::ControlModifier);
  wait_for_voxels();
  const VoxelVolume made = *scene().volume();
  EXPECT_TRUE(made.format.simulated);
  auto* rendering = find<SceneView>("rendering");
  ASSERT_TRUE(QTest::qWaitFor(
      [&] { return rendering->backdrop().picture(rendering->sheet()) && rendering->settled(); }, 60'000));
  const QImage shown = rendering->grab().toImage();
  EXPECT_GT(qGray(shown.pixel(shown.rect().center())), 30);

  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_FALSE(find("slice_1")->isVisible());
  press(Qt::Key_Y, Qt::ControlModifier);
  const Path path = document().file()->path();
  reopen();
  open({path});
  press(Qt::Key_5, Qt::ControlModifier);
  wait_for_voxels();
  EXPECT_TRUE(*scene().volume() == made);
}

}  // namespace
}  // namespace cavum
