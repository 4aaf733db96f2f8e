#include "cavum/formats/volumes.h"
#include "cavum/simulation/shapes.h"
#include "cavum/simulation/stomach_ct.h"
#include "gui/window.h"
#include "unfold/flat_view.h"
#include "unfold/unfold_workspace.h"
#include "views/slice_view.h"

namespace cavum {
namespace {

TEST_F(Window, UnfoldsFromOneClickLinksItsViewsAndKeepsTheEdits) {
  const StomachCt ct = simulate_stomach_ct(stomach_shape(500), {.spacing_mm = {2, 2, 2}});
  write_volume(scratch / "ct.nrrd", ct.volume);
  open({scratch / "ct.nrrd"});
  ASSERT_EQ(window->workspace(), Workspace::unfold);
  const auto workspace = [&] { return find<UnfoldWorkspace>("unfold_workspace"); };
  const auto unfolded = [&] {
    wait_until([&] { return workspace()->editor().unfolding() && !workspace()->editor().job().busy(); });
    return workspace()->editor().unfolding();
  };
  wait_until([&] { return workspace()->scene().volume() != nullptr; });
  workspace()->scene().set_focus(ct.seed_mm);
  auto* coronal = find<SliceView>("slice_2");
  click(coronal, coronal->to_screen(ct.seed_mm + Vec3{-90, 0, 30}));
  wait_until([&] { return !findings_in("unfold_findings").empty(); });
  EXPECT_THAT(findings_in("unfold_findings"), HasSubstr("outside any lumen"));
  click(coronal, coronal->to_screen(ct.seed_mm));
  const auto first = unfolded();
  EXPECT_GE(number_in("wall_shown"), 98);

  auto* flat = find<FlatView>("flat_view");
  const Vec2 middle = flat_place(*first, first->plane.origin);
  click(flat, flat->on_screen(middle));
  EXPECT_LT(distance(workspace()->scene().focus(), first->plane.origin), 3);
  press(Qt::Key_6);
  drag(flat, flat->on_screen(middle), flat->on_screen(middle + Vec2{0, 30}));
  ASSERT_EQ(document().exam().voxels.at(1).wall_rulers.size(), 1);

  press(Qt::Key_4);
  for (const double y : {-40, 0, 40}) click(flat, flat->on_screen(middle + Vec2{0, y}));
  press(Qt::Key_Return);
  EXPECT_THAT(document().exam().voxels.at(1).wall_rulers, IsEmpty()) << "it would run another way now";
  EXPECT_GT(distance(unfolded()->plane.origin, first->plane.origin), 30);
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(unfolded()->plane, first->plane);

  press(Qt::Key_3);
  drag(coronal, coronal->to_screen(ct.seed_mm + Vec3{-40, 0, 20}),
       coronal->to_screen(ct.seed_mm + Vec3{40, 0, 20}));
  const double trimmed_ml = unfolded()->volume_ml;
  EXPECT_LT(trimmed_ml, first->volume_ml - 30);
  const Path exam = document().file()->path();
  reopen();
  open({exam});
  EXPECT_EQ(unfolded()->volume_ml, trimmed_ml);
}

TEST_F(Window, UnfoldsALabelMapInPlaceOfAClick) {
  const StomachCt ct = simulate_stomach_ct(stomach_shape(500), {.spacing_mm = {2, 2, 2}});
  std::vector<float> labels = values_of(ct.volume);
  for (float& value : labels) value = value < -480 ? 1 : 0;
  write_volume(scratch / "ct.nrrd", ct.volume);
  write_volume(scratch / "mask.nrrd", volume_from(ct.volume.grid(), labels, PixelType::uint8));
  open({scratch / "ct.nrrd", scratch / "mask.nrrd"});
  auto* workspace = find<UnfoldWorkspace>("unfold_workspace");
  wait_until([&] { return workspace->scene().volume() != nullptr; });
  const auto volume_ml = [&] {
    wait_until([&] { return workspace->editor().unfolding() && !workspace->editor().job().busy(); });
    return workspace->editor().unfolding()->volume_ml;
  };
  workspace->scene().set_focus(ct.seed_mm);
  press(Qt::Key_2);
  auto* coronal = find<SliceView>("slice_2");
  click(coronal, coronal->to_screen(ct.seed_mm));
  const double clicked_ml = volume_ml();
  click("unfold_labels");
  EXPECT_GT(volume_ml(), clicked_ml + 20) << "the map holds the ducts too";
}

}  // namespace
}  // namespace cavum
