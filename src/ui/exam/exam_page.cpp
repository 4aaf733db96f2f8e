#include "exam/exam_page.h"

#include "acquire/acquire_bar.h"
#include "emptying/emptying_workspace.h"
#include "exam/scan_list.h"
#include "heart/heart_workspace.h"
#include "outline/outline_workspace.h"
#include "unfold/unfold_workspace.h"
#include "volume/volume_workspace.h"

namespace cavum {

ExamPage::ExamPage(Workbench& workbench, const FileActions& file)
    : workbench_(workbench), file_(file), scans_(new ScanList(workbench)), right_(column({}, 0, 0)) {
  QBoxLayout* layout = row({scans_, boxed(right_)}, 0, 1);
  layout->setStretch(1, 1);
  setLayout(layout);
  addActions(scans_->actions());
}

bool ExamPage::holds(Workspace workspace) {
  return workspace != Workspace::start && workspace != Workspace::calibrate && workspace != Workspace::cohort;
}

QWidget* ExamPage::make(Workspace workspace) {
  QAction* import = scans_->import_action();
  switch (workspace) {
    case Workspace::volume:
      return new VolumeWorkspace(workbench_, import);
    case Workspace::heart:
      return new HeartWorkspace(workbench_, import, file_.heart);
    case Workspace::unfold:
      return new UnfoldWorkspace(workbench_, import, file_.ct);
    case Workspace::emptying:
      return new EmptyingWorkspace(workbench_, scans_->antrum_action(), scans_->send_action());
    default:
      // Acquire is Outline under a bar, so that a sweep is outlined where it was recorded.
      outline_ = new OutlineWorkspace(workbench_, import);
      right_->insertWidget(0, acquire_ = new AcquireBar(workbench_, *outline_, file_.rehearse));
      connect(outline_, &OutlineWorkspace::hint_changed, this, &ExamPage::hint_changed);
      return outline_;
  }
}

QList<QAction*> ExamPage::show_workspace(Workspace workspace) {
  const bool acquiring = workspace == Workspace::acquire;
  QWidget*& shown = workspaces_[acquiring ? Workspace::outline : workspace];
  if (shown == nullptr) right_->addWidget(shown = make(workspace));
  for (const auto& [other, widget] : workspaces_) {
    if (widget != shown) widget->hide();
  }
  if (acquire_ != nullptr) acquire_->setVisible(acquiring);
  shown->show();
  return acquiring ? acquire_->actions() + shown->actions() : shown->actions();
}

QString ExamPage::hint() const {
  return outline_ != nullptr && outline_->isVisible() ? outline_->hint() : QString();
}

}  // namespace cavum
