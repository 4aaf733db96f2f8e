#pragma once

#include <QWidget>

#include "cavum/ui/workbench.h"

namespace cavum {

/// Shows pictures with their poses in space, and lets the user correct how they are read. `request` may be
/// empty. Empty if the user cancels.
std::optional<ImportRequest> ask_poses(QWidget* parent, const ImportRequest& request);

/// Asks whatever the files leave open. Empty if the user cancels.
std::optional<ImportRequest> complete_import(QWidget* parent, ImportRequest request,
                                             const ImportQuestions& questions);

}  // namespace cavum
