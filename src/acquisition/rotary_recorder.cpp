#include "cavum/acquisition/rotary_recorder.h"

namespace cavum {

void RotaryRecorder::add(std::span<const RotaryFrame> frames) {
  if (frames.empty()) return;
  if (pictures_ == 0) {
    sweep_.format = frames[0].picture->format;
    sweep_.rotary = frames[0].geometry;
    pictures_ = file_.begin_recording(scan_, sweep_);
  }
  std::vector<ExamFile::NewFrame> alike;
  for (const RotaryFrame& next : frames) {
    if (next.picture->format != sweep_.format || next.geometry != sweep_.rotary) break;
    alike.push_back({next.picture.get(), next.frame});
  }
  file_.append_frames(pictures_, sweep_.frames.size(), alike);
  for (const ExamFile::NewFrame& added : alike) sweep_.frames.push_back(added.frame);
  if (alike.size() < frames.size())
    throw InputError(
        "The depth or the sector changed, so recording stopped. The frames before that are kept.");
}

double RotaryRecorder::seconds() const {
  return sweep_.frames.empty() ? 0 : *sweep_.frames.back().time_s - *sweep_.frames.front().time_s;
}

std::size_t RotaryRecorder::dropped() const { return sweep_.missing_frames(); }

std::optional<StoredSweep> RotaryRecorder::recorded() const {
  if (sweep_.frames.empty()) return std::nullopt;
  return StoredSweep{scan_, pictures_, std::make_shared<const Sweep>(sweep_)};
}

std::unique_ptr<RotaryEmulator> emulate_rotating_probe(const Heart& heart, RotaryOptions options, int port) {
  options.seconds = 3600;
  const auto frame = [heart, scan = RotaryScan(options)](std::size_t number) {
    return RotaryFrame{std::make_shared<const Image>(scan.render(number, heart)), scan.frame(number),
                       *scan.setting().rotary};
  };
  return std::make_unique<RotaryEmulator>(frame, options.frames_per_s, port);
}

}  // namespace cavum
