#include "volume/threshold_controls.h"

namespace cavum {

ThresholdControls::ThresholdControls(VolumeScene& scene)
    : scene_(scene),
      choice_(make_combo(
          "threshold_surface",
          {tr("No threshold surface"), tr("The dark part at the crosshair"),
           tr("The bright part at the crosshair"), tr("All that is darker"), tr("All that is brighter")},
          [this](int) { follow(); })),
      volume_(make_label({}, "result", "threshold_volume")),
      warning_(make_label({}, "warning", "threshold_warning")) {
  setLayout(column({choice_, volume_, warning_}, 0, 2));
  resting_.setSingleShot(true);
  resting_.setInterval(200);
  connect(&resting_, &QTimer::timeout, this, &ThresholdControls::measure);
  connect(&scene, &VolumeScene::changed, this, &ThresholdControls::follow);
  connect(&job_, &Job::failed, this, [this](const QString& message) { show_surface(nullptr, message); });
  show_surface(nullptr, {});
}

void ThresholdControls::follow() {
  const int index = choice_->currentIndex();
  decltype(asked_) wanted;
  if (index > 0 && scene_.volume()) {
    wanted = {scene_.volume().get(),
              scene_.frame(),
              {scene_.look().threshold, index % 2 == 1 ? Side::darker : Side::brighter,
               index <= 2 ? std::optional(scene_.focus()) : std::nullopt}};
  }
  if (std::exchange(asked_, wanted) == wanted) return;
  job_.cancel();
  volume_->setEnabled(false);
  wanted ? resting_.start() : show_surface(nullptr, {});
}

void ThresholdControls::measure() {
  if (!asked_) return;
  const auto work = [volume = scene_.volume(), frame = scene_.frame(),
                     choice = std::get<2>(*asked_)](const Progress&) {
    return std::make_shared<const ThresholdSurface>(threshold_surface(*volume, frame, choice));
  };
  job_.start({}, work, [this](const std::shared_ptr<const ThresholdSurface>& surface) {
    show_surface(surface, paragraphs(surface->findings));
  });
}

void ThresholdControls::show_surface(std::shared_ptr<const ThresholdSurface> surface,
                                     const QString& problem) {
  surface_ = std::move(surface);
  volume_->setEnabled(true);
  const double ml = surface_ ? surface_->volume_ml : 0;
  Findings findings = scene_.findings;
  if (surface_) append(findings, surface_->findings);
  set_text(volume_,
           surface_ ? marked(tr("%1 ml").arg(ml < 10 ? QString::number(ml, 'g', 3) : figure(ml)), findings)
                    : QString());
  set_text(warning_, problem);
  scene_.set_layer("threshold",
                   surface_ ? Layer{.mesh = surface_->mesh, .colour = QColor(0x3f, 0xb0, 0x8c)} : Layer{});
  emit surface_changed();
}

}  // namespace cavum
