#include "cavum/emptying/antrum.h"

#include <fmt/core.h>

namespace cavum {

VolumeSummary antral_volume(double area_cm2, double age_years) {
  if (!(area_cm2 > 0)) throw InputError("The antral area must be above 0. Give it in cm\u00b2.");
  if (!(age_years >= 18 && age_years <= 120))
    throw InputError("The antral-area formula holds for adults only. Check the age.");
  VolumeSummary volume{"antral-area", 27.0 + 14.6 * area_cm2 - 1.28 * age_years};
  if (volume.volume_ml > 500) {
    throw InputError(
        fmt::format("An antrum of {:g} cm\u00b2 is beyond the formula, which holds up to 500 ml. Check that "
                    "the area is in cm\u00b2.",
                    area_cm2));
  }
  add_finding(volume,
              {"antral-estimate", Severity::note,
               "An estimate from the antral area, not a measured volume. It holds for adults lying on "
               "their right side, up to 500 ml."});
  if (volume.volume_ml < 0) {
    add_finding(volume, {"antral-negative", Severity::note,
                         fmt::format("The formula gives {:.0f} ml, which is taken as an empty stomach.",
                                     volume.volume_ml)});
    volume.volume_ml = 0;
  }
  return volume;
}

}  // namespace cavum
