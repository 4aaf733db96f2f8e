#include "volume/look_controls.h"

#include <QToolButton>

#include "widgets.h"

namespace cavum {
namespace {

QSlider* make_slider(const char* name, int last) {
  auto* slider = new QSlider(Qt::Horizontal);
  slider->setObjectName(name);
  slider->setRange(0, last);
  slider->setFocusPolicy(Qt::TabFocus);
  return slider;
}

}  // namespace

LookControls::LookControls(VolumeScene& scene) {
  constexpr int steps = 500;
  QFormLayout* form = make_form();
  // `range` is in shares of the first window, or as it stands for gamma.
  const auto add = [&](const char* name, const QString& title, const std::function<Interval(Interval)>& range,
                       const std::function<double(const RenderLook&)>& get,
                       const std::function<void(RenderLook&, double)>& set) {
    QSlider* slider = make_slider(name, steps);
    QLabel* number = make_label({}, "faint");
    number->setFixedWidth(42);
    number->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    form->addRow(title, boxed(row({slider, number})));
    connect(slider, &QSlider::valueChanged, this, [=, &scene](int step) {
      const Interval ends = range(scene.first_look().grey.window);
      RenderLook look = scene.look();
      set(look, std::lerp(ends.low, ends.high, real(step) / steps));
      scene.set_look(look);
    });
    connect(&scene, &VolumeScene::changed, this, [=, &scene] {
      const Interval ends = range(scene.first_look().grey.window);
      const double value = get(scene.look());
      const QSignalBlocker quiet(slider);
      slider->setValue(static_cast<int>(
          std::lround(steps * std::clamp((value - ends.low) / (ends.high - ends.low), 0.0, 1.0))));
      number->setText(std::abs(value) < 1000 ? QString::number(value, 'g', 3)
                                             : QString::number(value, 'f', 0));
    });
  };
  const auto width = [](const RenderLook& look) { return look.grey.window.high - look.grey.window.low; };
  const auto level = [](const RenderLook& look) {
    return (look.grey.window.high + look.grey.window.low) / 2;
  };
  const auto same = [](Interval full) { return full; };
  add(
      "window", tr("Window"),
      [](Interval full) { return Interval{(full.high - full.low) / 50, 2 * (full.high - full.low)}; }, width,
      [=](RenderLook& look, double value) {
        look.grey.window = {level(look) - value / 2, level(look) + value / 2};
      });
  add("level", tr("Level"), same, level, [=](RenderLook& look, double value) {
    look.grey.window = {value - width(look) / 2, value + width(look) / 2};
  });
  add(
      "gamma", tr("Gamma"), [](Interval) { return Interval{0.3, 2.8}; },
      [](const RenderLook& look) { return look.grey.gamma; },
      [](RenderLook& look, double value) { look.grey.gamma = value; });
  add(
      "threshold", tr("Threshold"), same, [](const RenderLook& look) { return look.threshold; },
      [](RenderLook& look, double value) { look.threshold = value; });
  setLayout(form);
}

CineBar::CineBar(VolumeScene& scene, QWidget* workspace)
    : scene_(scene),
      play_(add_action(workspace, {"play", tr("Play or pause"), Qt::Key_Space, "play"},
                       [this] { play(!player_.isActive()); })) {
  const auto step = [&scene](int frames) {
    return [&scene, frames] { scene.set_frame(scene.frame() + frames); };
  };
  const std::array actions{
      play_, add_action(workspace, {"previous_frame", tr("Previous frame"), Qt::Key_Left}, step(-1)),
      add_action(workspace, {"next_frame", tr("Next frame"), Qt::Key_Right}, step(1))};
  auto* button = new QToolButton;
  button->setDefaultAction(play_);
  button->setFocusPolicy(Qt::NoFocus);
  QSlider* slider = make_slider("frame", 0);
  slider->setPageStep(1);
  QLabel* number = make_label({}, "faint", "frame_number");
  number->setFixedWidth(100);
  setLayout(row({button, slider, number}, 2));
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
  connect(slider, &QSlider::valueChanged, &scene, &VolumeScene::set_frame);
  connect(&player_, &QTimer::timeout, this, step(1));
  connect(&scene, &VolumeScene::changed, this, [=, this, &scene] {
    const int frames = scene.volume() ? scene.volume()->format.frames : 1;
    const QSignalBlocker quiet(slider);
    slider->setMaximum(frames - 1);
    slider->setValue(scene.frame());
    number->setText(tr("Frame %1 of %2").arg(scene.frame() + 1).arg(frames));
    for (QAction* action : actions) action->setEnabled(frames > 1);
    setVisible(frames > 1);
  });
  hide();
}

void CineBar::play(bool on) {
  const double interval_s = scene_.volume() ? scene_.volume()->format.frame_interval_s : 0;
  on ? player_.start(interval_s > 0 ? static_cast<int>(std::clamp(1000 * interval_s, 40.0, 500.0)) : 80)
     : player_.stop();
  play_->setIcon(icon(on ? "pause" : "play"));
}

void CineBar::hideEvent(QHideEvent* /*event*/) { play(false); }

void add_slice_keys(QWidget* workspace, VolumeScene& scene) {
  const auto turn = [&](const ActionLook& look, Vec3 degrees) {
    add_action(workspace, look, [&scene, degrees] { scene.tilt(degrees); });
  };
  const auto push = [&](const ActionLook& look, double voxels) {
    add_action(workspace, look, [&scene, voxels] {
      if (scene.volume())
        scene.set_focus(scene.focus() + scene.plane(VolumeScene::tilted).normal *
                                            (voxels * scene.volume()->grid().finest_mm()));
    });
  };
  turn({"turn_left", CineBar::tr("Turn the tilted slice left"), Qt::SHIFT | Qt::Key_Left}, {0, -5, 0});
  turn({"turn_right", CineBar::tr("Turn the tilted slice right"), Qt::SHIFT | Qt::Key_Right}, {0, 5, 0});
  turn({"tilt_up", CineBar::tr("Tilt it up"), Qt::SHIFT | Qt::Key_Up}, {5, 0, 0});
  turn({"tilt_down", CineBar::tr("Tilt it down"), Qt::SHIFT | Qt::Key_Down}, {-5, 0, 0});
  push({"slice_nearer", CineBar::tr("Move it nearer"), Qt::Key_PageUp}, -2);
  push({"slice_farther", CineBar::tr("Move it farther"), Qt::Key_PageDown}, 2);
  add_action(workspace, {"reset_views", CineBar::tr("Reset the views"), Qt::Key_R},
             [&scene] { scene.reset(); });
}

}  // namespace cavum
