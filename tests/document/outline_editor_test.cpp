#include "cavum/document/outline_editor.h"

#include "cavum/document/assisting.h"
#include "document/open_exam.h"

namespace cavum {
namespace {

class Editor : public OpenExam {
 protected:
  Editor() { document->show_frame({1, 5}); }

  void drag(const Polygon& path_px) {
    editor.press(path_px.front());
    for (const Vec2& point : path_px) editor.move(point);
    editor.release(path_px.back());
  }
  void click(Vec2 at) { drag({at}); }
  void draw_square() {
    for (const Vec2 corner : {Vec2{50, 50}, {150, 50}, {150, 150}, {50, 150}, {51, 51}}) click(corner);
  }
  const StoredOutline& only() const { return exam().outlines.at(1); }
  double overlap_with_wall() const {
    return dice_overlap(editor.curve_of(1), circle(ball_centre_px, ball_radius_px(5)));
  }

  OutlineEditor editor{*document};
};

TEST_F(Editor, ClicksCloseOnTheFirstPointAsOneEdit) {
  draw_square();
  EXPECT_EQ(only().points_px.size(), 4U);
  EXPECT_EQ(only().origin, Origin::clicked);
  EXPECT_EQ(document->history().count(), 1);
}

TEST_F(Editor, ADragKeepsItsAreaAndCircumference) {
  drag(circle(ball_centre_px, 60, 100));
  EXPECT_EQ(only().origin, Origin::dragged);
  EXPECT_THAT(size_of(exam(), 1)->area_mm2, WithinPercent(1, pi * 900));
  EXPECT_THAT(size_of(exam(), 1)->circumference_mm, WithinPercent(1, pi * 60));
}

TEST_F(Editor, MovesInsertsAndDeletesPoints) {
  draw_square();
  editor.set_tool(Tool::edit);
  drag({{50, 50}, {40, 30}});
  EXPECT_TRUE(only().points_px[0] == (Vec2{40, 30}));
  EXPECT_TRUE(only().edited);
  const Vec2 on_line = editor.curve_of(1)[9];
  drag({on_line, {190, 100}});
  ASSERT_EQ(only().points_px.size(), 5U);
  EXPECT_TRUE(only().points_px[2] == (Vec2{190, 100}));
  editor.remove();
  EXPECT_EQ(only().points_px.size(), 4U);
  editor.move({100, 100});
  editor.remove();
  EXPECT_THAT(exam().outlines, IsEmpty());
}

TEST_F(Editor, EscapeDropsALineButSteppingOnKeepsIt) {
  for (const Vec2& point : circle(ball_centre_px, 50, 6)) click(point);
  editor.cancel();
  EXPECT_THAT(editor.draft().line, IsEmpty());
  for (const Vec2& point : circle(ball_centre_px, 50, 5)) click(point);
  document->show_frame({1, 6});
  QCoreApplication::processEvents();
  EXPECT_EQ(only().points_px.size(), 5U);
  EXPECT_EQ(only().frame->frame, 5U);
}

TEST_F(Editor, CopiesEveryOutlineOfTheFrameBefore) {
  drag(circle({50, 50}, 30));
  drag(circle({150, 150}, 30));
  document->edit("Copy", [](Exam& e) { copy_previous_outlines(e, {1, 7}); });
  ASSERT_EQ(exam().outlines_on({1, 7}).size(), 2U);
  EXPECT_TRUE(exam().outlines.at(3).points_px == only().points_px);
  EXPECT_EQ(exam().outlines.at(3).origin, Origin::copied);
}

TEST_F(Editor, OneClickAndACarryMeasureTheBall) {
  editor.set_tool(Tool::one_click);
  click({90, 110});
  EXPECT_FALSE(only().accepted);
  editor.accept();
  EXPECT_TRUE(only().accepted);
  const Carried carried = carry(*document->file(), exam(), 1);
  document->edit("Carry", [&](Exam& e) { add_carried(e, 1, carried.curves_px); });
  EXPECT_FALSE(measured().summary);
  document->edit("Accept", [](Exam& e) {
    for (const Id id : proposals_of(e, 1)) e.outlines.at(id).accepted = true;
  });
  EXPECT_THAT(measured().summary->volume_ml, WithinPercent(3, ball_ml(30)));
}

TEST_F(Editor, TheSnappingPenFindsTheWallAndThePushDentsIt) {
  editor.set_tool(Tool::snap);
  drag(circle({104, 97}, 54, 80));
  EXPECT_EQ(only().origin, Origin::snapped);
  EXPECT_GT(overlap_with_wall(), 0.98);
  editor.set_tool(Tool::push);
  drag({{199, 100}, {175, 100}});
  EXPECT_NEAR(nearest_on_boundary(editor.curve_of(1), {175, 100}).distance, editor.push_radius_px(), 1.5);
}

TEST_F(Editor, AnAcceptedProposalReplacesTheSameWall) {
  drag(circle(ball_centre_px, 55));
  editor.set_tool(Tool::one_click);
  click(ball_centre_px);
  editor.accept();
  ASSERT_EQ(exam().outlines.size(), 1U);
  EXPECT_EQ(exam().outlines.begin()->second.origin, Origin::one_click);
}

TEST_F(Editor, MeasuresADistanceInMillimetres) {
  editor.set_tool(Tool::distance);
  drag({{10, 10}, {70, 90}});
  EXPECT_DOUBLE_EQ(*length_mm(exam(), exam().calipers.at(1)), 50);
}

}  // namespace
}  // namespace cavum
