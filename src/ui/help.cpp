#include "help.h"

#include <QDialog>
#include <QHeaderView>
#include <QMessageBox>

#include "cavum/core/version.h"
#include "widgets.h"

namespace cavum {
namespace {

struct Help {
  Q_DECLARE_TR_FUNCTIONS(Help)
};

}  // namespace

void show_keys(QMainWindow* window) {
  QTreeWidget* keys = make_table("keys", {Help::tr("Key"), Help::tr("Does")});
  QSet<QString> listed;
  for (const QAction* action : window->findChildren<QAction*>()) {
    const QString key = action->shortcut().toString(QKeySequence::NativeText);
    if (!key.isEmpty() && !listed.contains(key)) new QTreeWidgetItem(keys, {key, action->iconText()});
    listed << key;
  }
  QTreeWidget* mouse = make_table("mouse", {Help::tr("Mouse"), Help::tr("Does")});
  for (const QStringList& cells :
       {QStringList{Help::tr("Wheel"), Help::tr("Steps frames and slices; zooms 3D and plots")},
        {Help::tr("Ctrl+wheel"), Help::tr("Zooms a B-scan or a slice")},
        {Help::tr("Middle drag"), Help::tr("Pans")},
        {Help::tr("Right drag"), Help::tr("Sets the window and level")},
        {Help::tr("Right click"), Help::tr("Deletes a point")},
        {Help::tr("Drag in 3D"), Help::tr("Turns the organ")},
        {Help::tr("Click in 3D"), Help::tr("Goes to that outline")},
        {Help::tr("Double click"), Help::tr("Maximises a view; resets a plot")}}) {
    new QTreeWidgetItem(mouse, cells);
  }
  QDialog dialog(window);
  dialog.setWindowTitle(Help::tr("Keys and mouse"));
  dialog.setLayout(row({keys, mouse}, 12, 12));
  dialog.resize(760, 600);
  dialog.exec();
}

void show_about(QWidget* parent) {
  QMessageBox::about(parent, Help::tr("About Cavum"),
                     Help::tr("Cavum %1\nOrgan volumes and gastric emptying from 3D "
                              "ultrasound.\n\n%2\n\nOpen source under the BSD 3-Clause licence.")
                         .arg(QString::fromUtf8(QByteArrayView(program_version())), disclaimer()));
}

}  // namespace cavum
