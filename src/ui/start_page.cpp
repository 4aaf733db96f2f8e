#include "start_page.h"

#include <QDir>
#include <QFileInfo>
#include <QHeaderView>

#include "text.h"

namespace cavum {

StartPage::StartPage(Workbench& workbench, const QList<QAction*>& beginnings, const QList<QAction*>& examples)
    : recent_(make_table("recent", {tr("File"), tr("Folder")})),
      no_recent_(make_label(tr("What you open will be listed here."), "faint")) {
  setObjectName("start_page");
  QBoxLayout* buttons = column({make_label(tr("Begin"), "heading")});
  for (QAction* action : beginnings)
    buttons->addWidget(make_button(action, action == beginnings[0] ? "primary" : ""));
  buttons->addSpacing(14);
  buttons->addWidget(make_label(tr("Simulated examples"), "heading"));
  for (QAction* action : examples) buttons->addWidget(make_button(action));
  buttons->addStretch(1);
  QWidget* left = boxed(buttons);
  left->setFixedWidth(280);
  left->setObjectName("beginnings");

  recent_->setHeaderHidden(true);
  recent_->header()->setDefaultSectionSize(230);
  recent_->setTextElideMode(Qt::ElideMiddle);
  recent_->setCursor(Qt::PointingHandCursor);
  for (const auto signal : {&QTreeWidget::itemClicked, &QTreeWidget::itemActivated}) {
    connect(recent_, signal, this, [&workbench](QTreeWidgetItem* item) {
      workbench.open({path_of(item->data(0, Qt::UserRole).toString())});
    });
  }
  QWidget* right = boxed(column({make_label(tr("Recent"), "heading"), no_recent_, recent_, nullptr}));
  QWidget* content = boxed(column(
      {boxed(column({make_label("Cavum", "title"),
                     make_label(tr("Hollow organs, measured with 3D ultrasound"), "faint")},
                    0, 2)),
       boxed(row({left, right}, 0, 40)),
       make_label(tr("Or drop an exam, a sweep, a volume, DICOM files, outlines or a table on this window."),
                  "faint")},
      0, 28));
  content->setFixedWidth(760);
  setLayout(row({nullptr, boxed(column({nullptr, content, nullptr})), nullptr}));
}

void StartPage::showEvent(QShowEvent* /*event*/) {
  recent_->clear();
  for (const QString& path : Workbench::recent_files()) {
    const QFileInfo file(path);
    auto* item = new QTreeWidgetItem(recent_, {file.fileName(), file.dir().dirName()});
    item->setData(0, Qt::UserRole, path);
    item->setForeground(1, colour::faint);
  }
  recent_->setVisible(recent_->topLevelItemCount() > 0);
  no_recent_->setVisible(recent_->topLevelItemCount() == 0);
}

}  // namespace cavum
