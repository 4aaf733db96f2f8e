#include "outline/review_dialog.h"

#include <QKeyEvent>
#include <QStyledItemDelegate>

#include "cavum/report/contact_sheet.h"

namespace cavum {
namespace {

/// Draws each tile with its tick in the corner, where it cannot be taken for a neighbour's.
class TileDelegate : public QStyledItemDelegate {
 public:
  TileDelegate(QObject* parent, std::span<const ReviewTile> tiles)
      : QStyledItemDelegate(parent), tiles_(tiles) {}

 private:
  static constexpr int side = 150, margin = 4, caption = 20;

  QSize sizeHint(const QStyleOptionViewItem& /*option*/, const QModelIndex& /*index*/) const override {
    return {side + 2 * margin, side + caption + 2 * margin};
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    const QRect place(option.rect.topLeft() + QPoint(margin, margin), QSize(side, side)),
        box(place.topLeft() + QPoint(5, 5), QSize(20, 20));
    const bool ticked = index.data(Qt::CheckStateRole) == Qt::Checked;
    painter->save();
    if (option.state.testFlag(QStyle::State_Selected))
      painter->fillRect(option.rect, QColor(0x1d, 0x4f, 0x70));
    paint_review_tile(*painter, place, tiles_[index.row()]);
    painter->setRenderHint(QPainter::Antialiasing);
    painter->setPen(colour::text);
    painter->drawText(QRect(place.bottomLeft(), QSize(side, caption + margin)), Qt::AlignCenter,
                      option.fontMetrics.elidedText(index.data().toString(), Qt::ElideRight, side));
    painter->setBrush(ticked ? QColor(0x14, 0x6c, 0xa4) : colour::view);
    painter->drawRoundedRect(box, 4, 4);
    if (ticked) tick_.paint(painter, box.adjusted(2, 2, -2, -2));
    painter->restore();
  }

  bool editorEvent(QEvent* event, QAbstractItemModel* model, const QStyleOptionViewItem& /*option*/,
                   const QModelIndex& index) override {
    const auto* key = dynamic_cast<QKeyEvent*>(event);
    if (event->type() != QEvent::MouseButtonRelease && (key == nullptr || key->key() != Qt::Key_Space))
      return false;
    return model->setData(index, index.data(Qt::CheckStateRole) == Qt::Checked ? Qt::Unchecked : Qt::Checked,
                          Qt::CheckStateRole);
  }

  std::span<const ReviewTile> tiles_;
  QIcon tick_ = icon("accept");
};

}  // namespace

ReviewDialog::ReviewDialog(QWidget* parent, Document& document, std::vector<ReviewTile> tiles,
                           std::map<Id, ReviewTick>& ticks, const std::function<void(Id)>& show)
    : Dialog(parent, "review_dialog", tr("Review the proposals"), tr("Accept the ticked")),
      document_(document),
      tiles_(std::move(tiles)),
      ticks_(ticks),
      sheet_(new QListWidget),
      count_(make_label({}, "faint", "review_count")),
      reject_rest_(new QCheckBox(tr("Reject the others"))) {
  sheet_->setObjectName("contact_sheet");
  reject_rest_->setObjectName("reject_rest");
  sheet_->setViewMode(QListView::IconMode);
  sheet_->setMovement(QListView::Static);
  sheet_->setResizeMode(QListView::Adjust);
  sheet_->setItemDelegate(new TileDelegate(this, tiles_));
  for (const ReviewTile& tile : tiles_)
    (new QListWidgetItem(qs(tile.place), sheet_))
        ->setCheckState(ticks.at(tile.outline).ticked ? Qt::Checked : Qt::Unchecked);
  sheet_->setCurrentRow(0);
  const auto correct = [this, show] {
    if (sheet_->currentRow() < 0) return;
    const Id outline = tiles_[sheet_->currentRow()].outline;
    reject();
    if (document_.exam().outlines.contains(outline)) show(outline);
  };
  connect(sheet_, &QListWidget::itemChanged, this, &ReviewDialog::count);
  connect(sheet_, &QListWidget::itemDoubleClicked, this, correct);
  connect(reject_rest_, &QCheckBox::toggled, this, &ReviewDialog::count);
  count_->setWordWrap(false);
  set_content(boxed(column({make_label(tr("The least sure come first, with the overlap with the true wall "
                                          "(Dice) that the finder expects. "
                                          "A click or Space ticks an outline; a double click goes to it."),
                                       "faint"),
                            sheet_,
                            boxed(row({make_button({"correct", tr("Go to the selected outline")}, correct),
                                       nullptr, count_, reject_rest_},
                                      0, 16))})));
  resize(1160, 700);
  sheet_->setFocus();
  count();
}

void ReviewDialog::count() {
  int ticked = 0;
  for (int i = 0; i < sheet_->count(); ++i) {
    ReviewTick& tick = ticks_.at(tiles_[i].outline);
    tick.ticked = sheet_->item(i)->checkState() == Qt::Checked;
    ticked += tick.ticked ? 1 : 0;
  }
  count_->setText(tr("%1 of %2 ticked").arg(ticked).arg(sheet_->count()));
  allow(ticked > 0 || reject_rest_->isChecked());
}

void ReviewDialog::accept() {
  document_.edit(tr("Review proposals"), [&](Exam& exam) {
    for (const ReviewTile& tile : tiles_) {
      const Id id = tile.outline;
      const ReviewTick& tick = ticks_.at(id);
      if (has_outline(exam, id, tick.shown) && (tick.ticked || reject_rest_->isChecked()))
        settle_proposal(exam, id, tick.ticked ? Ruling::accept : Ruling::reject);
    }
  });
  Dialog::accept();
}

}  // namespace cavum
