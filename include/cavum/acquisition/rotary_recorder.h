#pragma once

#include "cavum/devices/rotary_link.h"
#include "cavum/simulation/rotary_scan.h"
#include "cavum/storage/exam_file.h"

namespace cavum {

/// Writes a rotating probe's frames, angles and ECG to an exam's file as they come. If the program dies, the
/// file opens with them.
class RotaryRecorder {
 public:
  RotaryRecorder(ExamFile& file, Id scan, bool simulated)
      : file_(file), scan_(scan), sweep_{.name = "rotating probe", .simulated = simulated} {}

  /// Throws InputError if the disk refuses them, or if their size or geometry has changed.
  void add(std::span<const RotaryFrame> frames);

  const Sweep& sweep() const { return sweep_; }
  double seconds() const;
  /// The frames that never came, going by the usual time between two.
  std::size_t dropped() const;
  /// To add to the exam. Empty without frames.
  std::optional<StoredSweep> recorded() const;

 private:
  ExamFile& file_;
  Id scan_, pictures_ = 0;
  Sweep sweep_;
};

/// Serves a simulated heart for up to an hour of listening.
std::unique_ptr<RotaryEmulator> emulate_rotating_probe(const Heart& heart, RotaryOptions options,
                                                       int port = 0);

}  // namespace cavum
