#include <QComboBox>
#include <QMimeData>

#include "gui/window.h"
#include "outline/b_scan_view.h"
#include "outline/organ_view.h"
#include "support/ball_exam.h"

namespace cavum {
namespace {

class Outlining : public Window {
 protected:
  BScanView* b_scan() { return find<BScanView>("b_scan"); }

  void drag(const Polygon& path_px) {
    QTest::mousePress(b_scan(), Qt::LeftButton, {}, b_scan()->to_screen(path_px.front()).toPoint());
    for (const Vec2& point : path_px) QTest::mouseMove(b_scan(), b_scan()->to_screen(point).toPoint());
    QTest::mouseRelease(b_scan(), Qt::LeftButton, {}, b_scan()->to_screen(path_px.back()).toPoint());
    settle();
  }

  void open_ball() {
    write_ball_exam(scratch / "ball.cavum");
    open({scratch / "ball.cavum"});
  }

  static int brightness(QWidget* view, QPointF at) {
    return qGray(view->grab().toImage().pixel((at * view->devicePixelRatio()).toPoint()));
  }
};

TEST_F(Outlining, DrawsOnTheSpineSweepUndoesAndReopens) {
  NEEDS_REAL_DATA("tracked/SpinePhantomFreehand.igs.mha");
  open({real_data("tracked/SpinePhantomFreehand.igs.mha"), real_data("tracked/spine-config.xml")});
  const Sweep sweep = document().exam().sweep(1);
  ASSERT_TRUE(sweep.calibration);

  // A ball in the middle of the sweep, traced where each frame cuts it.
  constexpr double radius_mm = 12;
  const Vec3 centre = (*sweep.reference_from_image(10))(Vec2{410, 300});
  for (int step = 0; step < 10; ++step) press(Qt::Key_Left);
  for (std::size_t frame = 0; frame < sweep.frames.size(); ++frame, press(Qt::Key_Right)) {
    const Transform place = *sweep.reference_from_image(frame);
    const Plane plane = image_plane(place);
    if (std::abs(plane.height(centre)) > radius_mm - 0.5) continue;
    Polygon wall_px;
    for (const Vec2& point :
         circle(plane.project(centre), std::sqrt(square(radius_mm) - square(plane.height(centre))),
                frame % 2 == 0 ? 10 : 60)) {
      const Vec3 pixel = inverse(place)(plane(point));
      wall_px.push_back({pixel.x, pixel.y});
    }
    if (frame % 2 == 1) {
      drag(wall_px);
      continue;
    }
    for (const Vec2& point : wall_px) click(b_scan(), b_scan()->to_screen(point));
    press(Qt::Key_Return);
  }
  EXPECT_THAT(number_in("volume"), WithinPercent(3, ball_ml(radius_mm)));

  const std::size_t drawn = document().exam().outlines.size();
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(document().exam().outlines.size(), drawn - 1);
  const Exam left = document().exam();
  const std::string volume = text_of("volume");
  const Path path = document().file()->path();
  reopen();
  open({path});
  EXPECT_TRUE(document().exam() == left);
  EXPECT_EQ(text_of("volume"), volume);
}

TEST_F(Outlining, ShowsThePatientsStomachWhenItsTableIsDropped) {
  NEEDS_REAL_DATA("stomach/patient-outlines.csv");
  QMimeData files;
  files.setUrls({QUrl::fromLocalFile(real_data("stomach/patient-outlines.csv").c_str())});
  QDragEnterEvent enter({400, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
  QDropEvent drop({400, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
  QApplication::sendEvent(&*window, &enter);
  QApplication::sendEvent(&*window, &drop);
  settle();
  EXPECT_THAT(number_in("volume"), WithinPercent(2, 273.86));
  auto* organ = find<OrganView>("organ");
  const Outline middle = *outline_in_space(document().exam(), 21);
  wait_until([&] { return organ->settled(); });
  EXPECT_GT(brightness(organ, organ->to_screen(bounds(middle.points_mm).centre())),
            brightness(organ, {3, 3}) + 40);
}

TEST_F(Outlining, PaintsEachPixelWhereThePenFindsIt) {
  open_ball();
  for (const Vec2& direction : circle({}, 1, 8)) {
    EXPECT_NEAR(
        brightness(b_scan(), b_scan()->to_screen(ball_centre_px + direction * (ball_radius_px(5) - 2))), 20,
        2);
    EXPECT_NEAR(
        brightness(b_scan(), b_scan()->to_screen(ball_centre_px + direction * (ball_radius_px(5) + 2))), 150,
        2);
  }
}

TEST_F(Outlining, OneClickAndTwoKeysGiveTheVolume) {
  open_ball();
  press(Qt::Key_3);
  click(b_scan(), b_scan()->to_screen(ball_centre_px));
  press(Qt::Key_T);
  EXPECT_THAT(text_of("volume_warnings"), HasSubstr("not counted"));
  click("accept_all_button");
  EXPECT_THAT(number_in("volume"), WithinPercent(3, ball_ml(30)));
  click("distal");
  EXPECT_EQ(document().exam().outlines.at(1).compartment, Compartment::distal);
  press(Qt::Key_D);
  EXPECT_TRUE(document().volume(1).summary->compartments);
}

TEST_F(Outlining, AClickOnTheWireframeSwapsALink) {
  open_ball();
  document().edit("Outline", outline_ball);
  QTest::keyClick(find("method"), Qt::Key_Down);
  find<QAction>("look_wireframe")->trigger();
  settle();
  auto* organ = find<OrganView>("organ");
  const Wireframe wires = document().volume(1).result->wireframes.at(0).after;
  click(organ, organ->to_screen(lerp(wires[3][2], wires[3][3], 0.5)));
  EXPECT_EQ(document().exam().scans.at(1).settings.link_swaps.at(0).link, 2U);
  click("undo_swaps");
  EXPECT_TRUE(document().volume(1).result->wireframes.at(0).after == wires);
}

TEST_F(Outlining, ClosingKeepsALineThatWasStillOpen) {
  open_ball();
  for (const Vec2& point : circle(ball_centre_px, 50, 6)) click(b_scan(), b_scan()->to_screen(point));
  press(Qt::Key_W, Qt::ControlModifier);
  EXPECT_EQ(window->workspace(), Workspace::start);
  EXPECT_EQ(ExamFile(scratch / "ball.cavum", ExamFile::Access::read).load().outlines.size(), 1U);
}

TEST_F(Outlining, ABadFileLeavesTheExamOpenAndSaysWhy) {
  open_ball();
  open({scratch.write("bad.csv", "contour,x,y,z\n1,0,0,zero\n")});
  EXPECT_THAT(text_of("notice_text"), HasSubstr("Line 2"));
  EXPECT_EQ(document().name(), "ball");
}

}  // namespace
}  // namespace cavum
