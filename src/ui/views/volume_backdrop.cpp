#include "views/volume_backdrop.h"

#include "cavum/core/stopwatch.h"

namespace cavum {
namespace {

Sheet shrunk(Sheet sheet, double longest) {
  const double factor = std::max(1.0, std::max(sheet.width, sheet.height) / longest);
  return {sheet.plane, static_cast<int>(std::lround(sheet.width / factor)),
          static_cast<int>(std::lround(sheet.height / factor)), sheet.pixel_mm * factor};
}

}  // namespace

VolumeBackdrop::VolumeBackdrop() {
  resting_.setSingleShot(true);
  resting_.setInterval(180);
  connect(&resting_, &QTimer::timeout, this, &VolumeBackdrop::refine);
}

void VolumeBackdrop::show(const ShownVolume& shown) {
  wanted_ = shown;
  if (shown.volume) return prepare();
  preparing_.cancel();
  refining_.cancel();
  prepared_ = {};
  picture_ = nullptr;
  if (std::exchange(caster_, nullptr)) emit changed();
}

// Each is let finish, so that a cine or a drag shows some of its steps rather than none.
void VolumeBackdrop::prepare() {
  if (!wanted_.volume || wanted_ == prepared_ || preparing_.busy()) return;
  const auto work = [shown = wanted_](const Progress&) {
    return std::make_shared<const RayCaster>(*shown.volume, shown.frame, shown.look);
  };
  preparing_.start({}, work, [this, shown = wanted_](const std::shared_ptr<const RayCaster>& caster) {
    prepared_ = shown;
    caster_ = caster;
    picture_ = nullptr;
    emit changed();
  });
  connect(&preparing_, &Job::stopped, this, &VolumeBackdrop::prepare,
          static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::SingleShotConnection));
}

void VolumeBackdrop::cut(const std::vector<Plane>& cuts) {
  if (std::exchange(cuts_, cuts) == cuts) return;
  picture_ = nullptr;
  emit changed();
}

std::shared_ptr<const Image> VolumeBackdrop::picture(const Sheet& sheet) {
  constexpr double draft_s = 0.025;
  if (!caster_ || (picture_ && sheet == sheet_)) return picture_;
  refining_.cancel();
  const Stopwatch clock;
  picture_ =
      std::make_shared<const Image>(caster_->render(shrunk(sheet_ = sheet, draft_pixels_), cuts_, 2.5));
  draft_pixels_ = std::clamp(draft_pixels_ * std::pow(draft_s / clock.seconds(), 0.3), 70.0, 500.0);
  resting_.start();
  return picture_;
}

void VolumeBackdrop::refine() {
  if (!caster_ || !picture_) return;
  const auto work = [caster = caster_, sheet = shrunk(sheet_, 1000), cuts = cuts_](const Progress& progress) {
    return std::make_shared<const Image>(caster->render(sheet, cuts, 1, progress));
  };
  refining_.start({}, work, [this](const std::shared_ptr<const Image>& fine) {
    if (picture_) picture_ = fine;
    emit changed();
  });
}

}  // namespace cavum
