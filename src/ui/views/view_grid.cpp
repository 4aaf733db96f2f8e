#include "views/view_grid.h"

#include "widgets.h"

namespace cavum {

ViewGrid::ViewGrid(std::initializer_list<std::initializer_list<QWidget*>> rows,
                   std::initializer_list<int> heights) {
  QBoxLayout* layout = column({}, 0, 2);
  const int* height = heights.begin();
  for (const auto& panes : rows) {
    QBoxLayout* line = row({}, 0, 2);
    for (QWidget* pane : panes) line->addWidget(panes_.emplace_back(pane), 1);
    layout->addWidget(boxed(line), *height++);
  }
  setLayout(layout);
}

void ViewGrid::toggle_maximised(QWidget* pane) {
  maximised_ = maximised_ == pane ? nullptr : pane;
  for (QWidget* other : panes_) {
    other->setVisible(maximised_ == nullptr || other == maximised_);
    other->parentWidget()->setVisible(maximised_ == nullptr ||
                                      other->parentWidget() == maximised_->parentWidget());
  }
}

}  // namespace cavum
