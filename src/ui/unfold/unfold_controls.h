#pragma once

#include "cavum/document/unfold_editor.h"
#include "widgets.h"

namespace cavum {

/// Where the stomach comes from, and the folded settings of its unfolding.
class UnfoldControls : public QWidget {
  Q_OBJECT

 public:
  UnfoldControls(const Document& document, UnfoldEditor& editor);
};

}  // namespace cavum
