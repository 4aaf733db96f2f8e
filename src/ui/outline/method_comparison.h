#pragma once

#include "cavum/ui/workbench.h"
#include "widgets.h"

namespace cavum {

/// The shown scan's volume by each method. It measures only while it can be seen, and changes nothing.
class MethodComparison : public QWidget {
  Q_OBJECT

 public:
  explicit MethodComparison(Document& document);

 private:
  void showEvent(QShowEvent* event) override;
  void refresh();

  Document& document_;
  FactsView* facts_ = new FactsView("method_volumes");
  QLabel* note_ = make_label({}, "faint", "method_note");
  std::string measured_;  ///< The fingerprint of the scan's inputs.
  Job job_;
};

}  // namespace cavum
