#pragma once

#include <QCheckBox>
#include <QListWidget>

#include "cavum/document/document.h"
#include "cavum/workflows/review.h"
#include "dialog.h"

namespace cavum {

/// An outline as its tile shows it. A tick holds for that shape alone.
struct ReviewTick {
  StoredOutline shown;
  bool ticked = false;
};

/// A contact sheet of proposals, from which they are accepted.
class ReviewDialog : public Dialog {
  Q_OBJECT

 public:
  /// `ticks` has one for each tile, and follows the user's clicks. `show` goes to an outline, for correcting
  /// it.
  ReviewDialog(QWidget* parent, Document& document, std::vector<ReviewTile> tiles,
               std::map<Id, ReviewTick>& ticks, const std::function<void(Id)>& show);

 private:
  void accept() override;
  void count();

  Document& document_;
  std::vector<ReviewTile> tiles_;
  std::map<Id, ReviewTick>& ticks_;
  QListWidget* sheet_;
  QLabel* count_;
  QCheckBox* reject_rest_;
};

}  // namespace cavum
