#pragma once

#include "file_menu.h"

namespace cavum {

class ScanList;

/// What a workspace may be made from.
struct WorkspaceParts {
  Workbench& workbench;
  const FileActions& file;
  QAction* paste = nullptr;   ///< Only without an exam.
  ScanList* scans = nullptr;  ///< Only with one.
};

struct WorkspaceEntry {
  using Maker = QWidget* (*)(const WorkspaceParts&);

  Workspace workspace;
  const char *name, *title,
      *icon;        ///< Of its tab. The title is yet to be translated, in MainWindow's context.
  Maker with_exam;  ///< Null if it does not show the exam.
  Maker without_exam;
};

/// In the order of their tabs.
std::span<const WorkspaceEntry> workspace_entries();
const WorkspaceEntry& entry_of(Workspace workspace);

}  // namespace cavum
