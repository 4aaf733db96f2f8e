#include "outline/outline_workspace.h"

#include <QActionGroup>
#include <QToolButton>

#include "calibrate/stored_calibrations.h"
#include "cavum/workflows/assisting.h"
#include "dialog.h"
#include "file_dialogs.h"
#include "outline/b_scan_view.h"
#include "outline/finder_settings.h"
#include "outline/proposal_panel.h"
#include "outline/timeline.h"
#include "outline/volume_panel.h"
#include "text.h"

namespace cavum {

OutlineWorkspace::OutlineWorkspace(Workbench& workbench, QAction* import)
    : workbench_(workbench),
      document_(*workbench.document()),
      editor_(document_),
      b_scan_(new BScanView(document_, editor_)),
      organ_(new OrganView(document_, editor_)),
      timeline_(new Timeline(document_)) {
  setObjectName("outline_workspace");
  b_scan_pane_ = boxed(column({drawing_bar(), b_scan_}, 0, 0));
  add_editing_actions();
  const QList<QAction*> steps = add_step_actions();
  add_stepping_actions();
  organ_pane_ = boxed(column({organ_bar(), organ_}, 0, 0));
  auto* play = new QToolButton;
  play->setDefaultAction(play_);
  play->setFocusPolicy(Qt::NoFocus);
  timeline_row_ = boxed(row({boxed(column({play, nullptr}, 4)), timeline_}, 2, 0));
  QBoxLayout* middle = column(
      {make_splitter("views", Qt::Horizontal, b_scan_pane_, organ_pane_, {5, 4}), timeline_row_}, 0, 2);
  middle->setStretch(0, 1);
  addWidget(boxed(row({boxed(middle), side_panel(new VolumePanel(workbench, proposals_, steps))}, 0, 0)));
  addWidget(empty_state(tr("Nothing to outline in this scan yet"),
                        tr("In Acquire, go live and press B. Or import a sweep with its PLUS configuration, "
                           "or a table of outlines."),
                        {make_button(import, "primary"),
                         make_button({"practice", tr("Open a simulated scan instead")}, [&workbench] {
                           QTimer::singleShot(0, &workbench, &Workbench::open_practice);
                         })}));

  for (const auto& [view, pane] :
       {std::pair<View*, QWidget*>(b_scan_, b_scan_pane_), {organ_, organ_pane_}}) {
    connect(view, &View::maximise_toggled, this, [this, chosen = pane] {
      maximised_ = maximised_ == chosen ? nullptr : chosen;
      refresh();
    });
  }
  connect(b_scan_, &PictureView::stepped, timeline_, &Timeline::step);
  connect(&player_, &QTimer::timeout, this,
          [this] { timeline_->at_end() ? this->play(false) : timeline_->step(1); });
  connect(&editor_, &OutlineEditor::noticed, this, [this](const QString& text) { workbench_.notice(text); });
  connect(&editor_, &OutlineEditor::proposed, this, [this](Id outline) {
    const Exam& exam = document_.exam();
    if (FinderSettings::propagates_at_once() && exam.frames_of(exam.outlines.at(outline).scan).size() > 1 &&
        starts_an_organ(exam, outline)) {
      proposals_->propagate_from(outline);
    }
  });
  connect(&workbench, &Workbench::finishing, this, [this] {
    if (editor_.draft().line.size() >= 3) editor_.accept();
  });
  for (const auto signal : {&Document::cursor_changed, &Document::exam_changed})
    connect(&document_, signal, this, &OutlineWorkspace::show_frame);
  for (const auto signal : {&Document::cursor_changed, &Document::volumes_changed})
    connect(&document_, signal, this, &OutlineWorkspace::find_suggestion);
  show_frame();
  find_suggestion();
}

// The views use the editor, which as a member would go before them.
OutlineWorkspace::~OutlineWorkspace() { delete widget(0); }

QAction* OutlineWorkspace::add(const ActionLook& look, Needs needs, const std::function<void()>& triggered) {
  return needs_.emplace_back(add_action(this, look, triggered), needs).first;
}

QToolBar* OutlineWorkspace::drawing_bar() {
  QToolBar* bar = make_tool_bar("tools");
  auto* group = new QActionGroup(this);
  const std::array<ActionLook, 8> tools{
      {{"tool_edit", tr("Edit points"), Qt::Key_1, "edit"},
       {"tool_draw", tr("Draw"), Qt::Key_2, "draw"},
       {"tool_one_click", tr("Outline with one click"), Qt::Key_3, "one-click"},
       {"tool_snap", tr("Draw, snapping to the wall"), Qt::Key_4, "snap"},
       {"tool_push", tr("Push"), Qt::Key_5, "push"},
       {"tool_distance", tr("Measure a distance"), Qt::Key_6, "distance"},
       {"tool_on_wall", tr("Correct: click on the true wall"), Qt::Key_7, "on-wall"},
       {"tool_outside", tr("Correct: click on what is not the organ"), Qt::Key_8, "outside"}}};
  for (const ActionLook& look : tools) {
    const auto tool = static_cast<Tool>(group->actions().size());
    QAction* action = group->addAction(add(look, Needs::frame, [this, tool] {
      editor_.set_tool(tool);
      emit hint_changed();
    }));
    action->setCheckable(true);
    action->setChecked(tool == editor_.tool());
  }
  bar->addActions(group->actions());
  bar->addSeparator();
  add_separator(this);
  bar->addAction(
      add({"copy_previous", tr("Copy from the previous frame"), Qt::Key_C, "copy"}, Needs::frame, [this] {
        document_.edit(tr("Copy outlines"),
                       [&](Exam& exam) { copy_previous_outlines(exam, *document_.cursor().frame); });
      }));
  bar->addAction(add({"outline_middle", tr("Outline the organ in the middle"), Qt::Key_A, "middle"},
                     Needs::frame, [this] { editor_.propose_in_the_middle(); }));
  proposals_ = new ProposalPanel(workbench_, {this, [this] { return document_.cursor().outline; },
                                              [this](Id outline) { document_.select(outline); }});
  bar->addAction(proposals_->propagate_action());
  return bar;
}

void OutlineWorkspace::add_editing_actions() {
  add({"accept", tr("Close the line, or accept"), Qt::Key_Return}, Needs::frame, [this] {
    editor_.accept();
  })->setShortcuts({Qt::Key_Return, Qt::Key_Enter});
  add({"cancel", tr("Cancel the line, or reject"), Qt::Key_Escape}, Needs::frame,
      [this] { editor_.cancel(); });
  add({"delete", tr("Delete the point or outline"), Qt::Key_Delete}, Needs::nothing, [this] {
    editor_.remove();
  })->setShortcuts({Qt::Key_Delete, Qt::Key_Backspace});
  const auto divide = [this](const std::optional<Plane>& plane) {
    document_.edit(tr("Change dividing plane"), [&](Exam& exam) {
      exam.scans.at(*document_.cursor().scan).settings.dividing_plane = plane;
    });
  };
  add_separator(this);
  add({"divide", tr("Divide the organ at this frame"), Qt::Key_D}, Needs::pose,
      [this, divide] { divide(dividing_plane_at(document_.exam(), *document_.cursor().frame)); });
  add({"undivide", tr("Remove the dividing plane")}, Needs::plane, [divide] { divide(std::nullopt); });
  add_separator(this);
}

QList<QAction*> OutlineWorkspace::add_step_actions() {
  const auto calibrate = [this] {
    if (const auto path = ask_calibration(this)) workbench_.calibrate(*path);
  };
  add({"recalibrate", tr("Choose this sweep's calibration\u2026")}, Needs::frame, calibrate);
  QList<QAction*> steps{
      add({"calibrate", tr("Load its calibration\u2026"), {}, "open"}, Needs::uncalibrated, calibrate),
      add({"pixel_size", tr("Enter the pixel size\u2026"), {}, "distance"}, Needs::no_poses,
          [this] { ask_pixel_size(); }),
      add({"most_helpful", tr("Frame that would help most"), Qt::Key_N, "target"}, Needs::suggestion,
          [this] { document_.show_frame(*suggestion_); })};
  removeAction(steps[0]);
  return steps;
}

void OutlineWorkspace::add_stepping_actions() {
  add_separator(this);
  add({"previous_frame", tr("Previous frame"), Qt::Key_Left}, Needs::frame, [this] { timeline_->step(-1); });
  add({"next_frame", tr("Next frame"), Qt::Key_Right}, Needs::frame, [this] { timeline_->step(1); });
  add({"previous_outlined", tr("Previous outlined frame"), Qt::Key_PageUp}, Needs::frame,
      [this] { timeline_->step_to_outlined(-1); });
  add({"next_outlined", tr("Next outlined frame"), Qt::Key_PageDown}, Needs::frame,
      [this] { timeline_->step_to_outlined(1); });
  play_ = add({"play", tr("Play or pause"), Qt::Key_Space, "play"}, Needs::frame,
              [this] { play(!player_.isActive()); });
  add({"reset_views", tr("Reset the views"), Qt::Key_R}, Needs::nothing, [this] {
    b_scan_->reset_view();
    organ_->reset_view();
  });
}

QToolBar* OutlineWorkspace::organ_bar() {
  QToolBar* bar = make_tool_bar("looks");
  const auto add_switch = [this, bar](const ActionLook& look, bool on, const std::function<void()>& change) {
    QAction* action = add_action(bar, look, [this, change] {
      change();
      organ_->set_shown(shown_);
    });
    action->setCheckable(true);
    action->setChecked(on);
    return action;
  };
  auto* group = new QActionGroup(this);
  for (const ActionLook& look : {ActionLook{"look_outlines", tr("Outlines")},
                                 {"look_wireframe", tr("Wires")},
                                 {"look_surface", tr("Surface")}}) {
    const auto value = static_cast<OrganView::Look>(group->actions().size());
    group->addAction(add_switch(look, value == shown_.look, [this, value] { shown_.look = value; }));
  }
  bar->addSeparator();
  before_ = add_switch({"look_before", tr("Before")}, false, [this] { shown_.before = !shown_.before; });
  before_->setToolTip(tr("The wires before sorting, or the template before fitting"));
  add_switch({"look_frames", tr("Frames")}, true, [this] { shown_.frames = !shown_.frames; });
  return bar;
}

QString OutlineWorkspace::hint() const {
  const std::array hints{
      tr("Drag a point to move it, or the line to add one. Right-click a point to delete it."),
      tr("Click or drag round the inner wall; Enter closes the line. Drag along an outline to redraw that "
         "part."),
      tr("Click inside the organ. To correct the outline, press 7 and click on the true wall."),
      tr("Draw roughly round the inner wall, or along a wrong part; the line snaps to the edge."),
      tr("Drag the circle against the outline, from inside or outside."),
      tr("Drag from one point to the other. Delete removes the distance under the pointer."),
      tr("Click on the true wall, where the outline misses it most. The frames round this one follow."),
      tr("Click inside a leak, to remove it. The frames round this one follow.")};
  return document_.cursor().frame && !live_ ? hints.at(static_cast<std::size_t>(editor_.tool())) : QString();
}

void OutlineWorkspace::ask_pixel_size() {
  const Id sweep = document_.cursor().frame->sweep;
  const auto& known = document_.exam().sweep(sweep).calibration;
  QDoubleSpinBox* size = make_number("pixel_mm", {0.001, 10}, 4, tr("mm"));
  size->setValue(known ? known->spacing_mm().y : 0.3);
  Dialog dialog(this, "pixel_dialog", tr("Pixel size"), tr("Set"));
  dialog.set_content(boxed(
      column({make_label(tr("Divide the scanner's depth by the number of pixels that it spans.")), size})));
  size->setFocus();
  if (dialog.exec() == QDialog::Accepted)
    document_.edit(tr("Set pixel size"), [&](Exam& exam) { scale_sweep(exam, sweep, size->value()); });
}

void OutlineWorkspace::play(bool on) {
  constexpr int frame_ms = 66;
  if (on && timeline_->at_end()) timeline_->step(std::numeric_limits<int>::min());
  on ? player_.start(frame_ms) : player_.stop();
  play_->setIcon(icon(on ? "pause" : "play"));
}

void OutlineWorkspace::hideEvent(QHideEvent* /*event*/) { play(false); }

void OutlineWorkspace::show_live(const std::optional<LiveFrame>& live, bool recording) {
  if (live ? live_ && live_->picture == live->picture : !live_) return;
  const bool switched = std::exchange(live_, live).has_value() != live.has_value();
  b_scan_->show_live(live);
  organ_->show_live(live, recording);
  if (switched) show_frame();
}

void OutlineWorkspace::show_frame() {
  if (live_) return refresh();
  std::optional<Image> picture;
  double aspect = 1;
  if (const auto frame = document_.cursor().frame) {
    const StoredSweep& stored = document_.exam().sweeps.at(frame->sweep);
    workbench_.attempt([&] { picture = document_.file()->picture(stored, frame->frame); });
    if (const auto& calibration = stored.sweep->calibration)
      aspect = calibration->spacing_mm().y / calibration->spacing_mm().x;
  }
  b_scan_->show_picture(picture ? &*picture : nullptr, aspect);
  organ_->show_picture(picture ? &*picture : nullptr);
  refresh();
}

void OutlineWorkspace::find_suggestion() {
  const auto scan = document_.cursor().scan;
  const auto result = scan ? document_.volume(*scan).result : nullptr;
  if (std::exchange(suggested_for_, result) == result) return;
  const auto take = [this](std::optional<FrameId> frame) {
    suggestion_ = frame;
    refresh();
  };
  suggesting_.cancel();
  if (!result) return take(std::nullopt);
  suggesting_.start(
      {},
      [exam = document_.exam(), scan, result](const Progress&) {
        return most_helpful_frame(exam, *scan, *result);
      },
      take);
}

void OutlineWorkspace::refresh() {
  const Exam& exam = document_.exam();
  const auto scan = document_.cursor().scan;
  const auto frame = document_.cursor().frame;
  const Sweep* sweep = frame ? &exam.sweep(frame->sweep) : nullptr;
  if (suggestion_ && !(scan && std::ranges::binary_search(exam.frames_of(*scan), *suggestion_)))
    suggestion_.reset();
  const bool tracked = frame && !sweep->frames[0].recorded.empty();
  const std::map<Needs, bool> met{{Needs::nothing, true},
                                  {Needs::frame, frame.has_value()},
                                  {Needs::pose, frame && sweep->reference_from_image(frame->frame)},
                                  {Needs::plane, scan && exam.scans.at(*scan).settings.dividing_plane},
                                  {Needs::uncalibrated, frame && !sweep->calibration && tracked},
                                  {Needs::no_poses, frame && !tracked},
                                  {Needs::suggestion, suggestion_.has_value()}};
  for (const auto& [action, needs] : needs_) action->setEnabled(met.at(needs) && !live_);
  proposals_->set_blocked(live_.has_value());
  timeline_->suggest(suggestion_);
  before_->setVisible(scan && exam.scans.at(*scan).settings.method != VolumeMethod::surface);

  // Pictures without poses have nothing to show in space, and take the whole width.
  const bool flat =
      frame && !live_ && !tracked && sweep->tracked_frames() == 0 && !document_.volume(*scan).summary;
  b_scan_pane_->setVisible((frame || live_) && (flat || maximised_ != organ_pane_));
  organ_pane_->setVisible(!flat && (!(frame || live_) || maximised_ != b_scan_pane_));
  timeline_row_->setVisible(frame.has_value());
  setCurrentIndex(frame || live_ || (scan && !exam.outlines_of(*scan).empty()) ? 0 : 1);
  emit hint_changed();
}

}  // namespace cavum
