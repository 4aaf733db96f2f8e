#include "cavum/acquisition/live_volume.h"

#include "cavum/devices/device.h"

namespace cavum {

void LiveVolume::add(const LiveFrame& frame) {
  constexpr std::size_t most_waiting = 60;
  if (frame.frame.reference_from_probe && frame.setting->calibration && waiting_.size() < most_waiting)
    waiting_.push_back(frame);
  if (waiting_.empty() || job_.busy() || now_s() < started_s_ + 0.4) return;
  started_s_ = now_s();
  if (!volume_) volume_ = std::make_shared<GrowingVolume>();
  const auto work = [volume = volume_, frames = std::exchange(waiting_, {})](const Progress& progress) {
    for (const auto& [picture, tracked, setting] : frames) {
      progress.report(0);
      volume->add(*picture, setting->region,
                  *tracked.reference_from_probe * setting->calibration->probe_from_image);
    }
    return std::make_shared<const VoxelVolume>(volume->snapshot());
  };
  job_.start({}, work, [this](const std::shared_ptr<const VoxelVolume>& grown) {
    if (!grown->bytes.empty()) emit changed(grown);
  });
}

void LiveVolume::clear() {
  waiting_.clear();
  if (!std::exchange(volume_, nullptr)) return;
  job_.cancel();
  emit changed(nullptr);
}

}  // namespace cavum
