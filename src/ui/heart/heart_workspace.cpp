#include "heart/heart_workspace.h"

#include "heart/beats_page.h"
#include "heart/ventricle_page.h"

namespace cavum {

HeartWorkspace::HeartWorkspace(Workbench& workbench, QAction* import, QAction* example) {
  setObjectName("heart_workspace");
  setDocumentMode(true);
  setFocusPolicy(Qt::NoFocus);
  auto* beats = new BeatsPage(workbench, import, example);
  addTab(beats, tr("Beats"));
  addTab(new VentriclePage(workbench, import, example), tr("Ventricle"));
  connect(beats, &BeatsPage::fused, this, [this] { setCurrentIndex(1); });

  const Document& document = *workbench.document();
  const auto contents = [&document] {
    const Id scan = document.cursor().scan.value_or(0);
    return std::tuple(scan, document.exam().rotaries_of(scan).size(),
                      !document.exam().voxels_of(scan).empty());
  };
  const auto follow = [=, this, last = std::make_shared<decltype(contents())>()] {
    if (std::exchange(*last, contents()) != *last && !beats->live())
      setCurrentIndex(std::get<bool>(*last) ? 1 : 0);
  };
  connect(&document, &Document::cursor_changed, this, follow);
  connect(&document, &Document::exam_changed, this, follow);
  follow();
  take_actions();
  connect(this, &QTabWidget::currentChanged, this, [this, &workbench] {
    take_actions();
    if (isVisible()) emit workbench.workspace_wanted(Workspace::heart);
  });
}

void HeartWorkspace::take_actions() {
  for (QAction* action : actions()) removeAction(action);
  addActions(currentWidget()->actions());
}

}  // namespace cavum
