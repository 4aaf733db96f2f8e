#pragma once

#include "cavum/cardiac/fusion.h"
#include "cavum/storage/exam_file.h"
#include "cavum/workflows/commands.h"

// A rotating probe's recordings in an exam: their ECG, their beats and their fusion.
namespace cavum {

/// It has no samples if the sweep has none.
Ecg ecg_of(const Sweep& sweep);

/// Gives the recording the part of `ecg` round its own time, and forgets any edited peaks.
/// Throws InputError if their clocks do not overlap.
void attach_ecg(Exam& exam, Id sweep, const Ecg& ecg);

std::vector<RPeak> as_peaks(std::span<const double> times_s);

/// As edited, or else as found in its ECG. Throws InputError if there are none.
std::vector<RPeak> peaks_of(const StoredSweep& stored);

// Edits of the peaks. `near_s` names the peak that is nearest to it.
void add_peak(Exam& exam, Id sweep, double time_s);
void move_peak(Exam& exam, Id sweep, double near_s, double to_s);
void remove_peak(Exam& exam, Id sweep, double near_s);
/// Excludes the beat that holds this time, or takes it back.
void toggle_beat(Exam& exam, Id sweep, double time_s);

struct BeatsReview {
  Ecg ecg;
  std::vector<RPeak> peaks;
  std::vector<Beat> beats;
  Sampling sampling;  ///< Empty without a rotation.
  Findings findings;  ///< The sampling's, or why there are no peaks.
};
BeatsReview review_beats(const StoredSweep& stored, const std::optional<Rotation>& rotation,
                         double tolerance);

/// From its pictures, as fuse() does where no angle was measured.
Rotation estimated_rotation(const ExamFile& file, const StoredSweep& stored, const Progress& progress = {});

/// Changes with the recording's frames and peaks.
std::string rotary_fingerprint(const Exam& exam, Id scan);

/// True if the volume was fused from the recording and the peaks as they are now.
bool is_fusion_current(const Exam& exam, const StoredVoxels& voxels);

struct FusedScan {
  Fusion result;
  Command keep;  ///< It adds the certainty, if there is one, and then the volume.
};
/// Fuses the scan's newest recording.
FusedScan fuse_scan(ExamFile& file, const Exam& exam, Id scan, const FusionSettings& settings,
                    Keeping keeping, const Progress& progress = {});

inline constexpr const char* certainty_method = "certainty";

}  // namespace cavum
