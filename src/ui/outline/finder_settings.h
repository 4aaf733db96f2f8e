#pragma once

#include <QCheckBox>

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// Which wall finder the tools use, and which side of the wall they follow. The finder is remembered. The
/// side is not, so that an exam never starts on the outer wall unnoticed.
class FinderSettings : public QWidget {
  Q_OBJECT

 public:
  explicit FinderSettings(Workbench& workbench);

  /// True if a click on a new organ goes on through the scan without being asked.
  static bool propagates_at_once();

 private:
  void choose(int index);
  void use(OutlinerMethod method, const Path& model);
  void refresh();

  Workbench& workbench_;
  Document& document_;
  QComboBox *finder_, *side_;
  QCheckBox* at_once_;
};

}  // namespace cavum
