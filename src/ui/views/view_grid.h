#pragma once

#include <QWidget>

namespace cavum {

/// Panes in rows. One at a time can have all the room.
class ViewGrid : public QWidget {
 public:
  /// `heights` are the rows' shares.
  ViewGrid(std::initializer_list<std::initializer_list<QWidget*>> rows, std::initializer_list<int> heights);

  void toggle_maximised(QWidget* pane);

 private:
  std::vector<QWidget*> panes_;
  QWidget* maximised_ = nullptr;
};

}  // namespace cavum
