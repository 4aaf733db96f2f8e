#pragma once

#include "cavum/document/document.h"

namespace cavum {

/// What the tools say of an unsure proposal.
QString unsure_advice();

/// Makes the edits that correct an outline, and then improves its neighbours, as one more step to undo.
class CorrectionSpreader : public QObject {
  Q_OBJECT

 public:
  explicit CorrectionSpreader(Document& document);

  /// As Document::edit().
  bool edit(const QString& name, Id outline, const Command& command, const SliceSource& slices = {});
  bool busy() const { return job_.busy(); }

 signals:
  void noticed(const QString& message);

 private:
  Document& document_;
  std::pair<Id, StoredOutline> before_;
  Job job_;
};

}  // namespace cavum
