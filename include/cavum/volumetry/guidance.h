#pragma once

#include "cavum/core/sweep.h"
#include "cavum/volumetry/volume.h"

namespace cavum {

/// For each frame of `sweep`, how much an outline on it would firm up the result: the share, from 0 to 1, by
/// which it would shrink the squared distances of the surface and its open ends from any outline.
std::vector<double> helpfulness(const VolumeResult& result, const Sweep& sweep);

}  // namespace cavum
