#pragma once

#include "cavum/ui/workbench.h"

namespace cavum {

/// For its button.
QString title_of(Remedy remedy);

/// On the scan that the finding concerns, or else the current one. Precondition: it has a remedy.
void apply_remedy(Workbench& workbench, const Finding& finding);

}  // namespace cavum
