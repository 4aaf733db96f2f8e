#pragma once

#include "cavum/core/volume_summary.h"

namespace cavum {

/// The stomach's volume from one cross-section of the antrum, by the regression of Perlas et al. (2013).
/// The findings state its limits. Throws InputError outside them: under 18 years, or over 500 ml.
VolumeSummary antral_volume(double area_cm2, double age_years);

}  // namespace cavum
