#pragma once

#include "cavum/document/ventricle_editor.h"
#include "widgets.h"

namespace cavum {

/// The method of a ventricle's measurement, and the filler's choices.
class VentricleControls : public QWidget {
  Q_OBJECT

 public:
  explicit VentricleControls(VentricleEditor& editor);

  /// The one to show.
  std::optional<FillerStage> stage() const;

 signals:
  void stage_changed();

 private:
  QComboBox* stage_;
};

}  // namespace cavum
