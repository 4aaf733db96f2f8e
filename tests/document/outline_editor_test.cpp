#include "cavum/document/outline_editor.h"

#include "cavum/workflows/assisting.h"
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
  const Propagation propagation = propagate(*document->file(), exam(), 1, document->wall_finding());
  document->edit("Propagate", [&](Exam& e) { add_propagation(e, propagation); });
  EXPECT_FALSE(measured().summary);
  const double proposed_ml = document->preview().summary.value().volume_ml;
  document->edit("Accept", [](Exam& e) { settle_proposals(e, 1, Ruling::accept_if_sure); });
  EXPECT_FALSE(document->preview().summary);
  EXPECT_EQ(measured().summary->volume_ml, proposed_ml);
  EXPECT_THAT(measured().summary->volume_ml, WithinPercent(3, ball_ml(30)));
}

TEST_F(Editor, AClickOnTheWallCorrectsAnOutlineAndItsNeighboursInStepsThatUndo) {
  document->edit("Propagate", [](Exam& e) {
    for (const std::size_t frame : {4, 5, 6}) {
      Polygon points = circle(ball_centre_px, ball_radius_px(frame), 24);
      for (Vec2& p : points) p.x = std::min(p.x, 130.0);
      add_outline(e, {1, frame}, points, Origin::carried);
    }
  });
  const Exam before = exam();
  editor.set_tool(Tool::on_wall);
  click({100 + ball_radius_px(5), 100});
  ASSERT_TRUE(QTest::qWaitFor([&] { return !editor.busy(); }, 60'000));
  for (const auto& [id, outline] : exam().outlines) {
    EXPECT_GT(dice_overlap(editor.curve_of(id), circle(ball_centre_px, ball_radius_px(outline.frame->frame))),
              0.97);
    EXPECT_EQ(outline.edited, outline.frame->frame == 5);
  }
  EXPECT_TRUE(document->file()->load() == exam());
  document->history().undo();
  document->history().undo();
  EXPECT_TRUE(exam() == before);
}

TEST_F(Editor, PropagatingAgainKeepsWhatTheUserMadeAndDoublesNothing) {
  const auto propagate_from = [&](Id outline) {
    const Propagation propagation = propagate(*document->file(), exam(), outline, document->wall_finding());
    document->edit("Propagate", [&](Exam& e) { add_propagation(e, propagation); });
  };
  document->edit("Draw", [](Exam& e) {
    for (const std::size_t frame : {3, 8})
      add_outline(e, {1, frame}, circle(ball_centre_px, ball_radius_px(frame) - 1, 12), Origin::clicked);
  });
  const Exam drawn = exam();
  propagate_from(1);
  propagate_from(2);
  for (std::size_t frame = 0; frame < ball_frames; ++frame)
    EXPECT_EQ(exam().outlines_on({1, frame}).size(), 1U);
  for (const Id id : {1, 2}) EXPECT_TRUE(exam().outlines.at(id) == drawn.outlines.at(id));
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
