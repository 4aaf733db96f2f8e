#pragma once

#include "cavum/workflows/measuring.h"

namespace cavum {

/// What the sweeps and the voxels that the `counted` outlines lie on bring against their scan's volume.
Findings findings_of_images(const Exam& exam, Id scan, std::span<const Id> counted);

/// Puts the findings of the input before the method's own, names outlines by their keys, and applies any
/// overruling.
void complete_findings(VolumeResult& result, const ScanInput& input);

}  // namespace cavum
