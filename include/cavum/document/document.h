#pragma once

#include <QTimer>
#include <QUndoStack>

#include "cavum/document/job.h"
#include "cavum/workflows/commands.h"
#include "cavum/workflows/measuring.h"
#include "cavum/workflows/proposals.h"
#include "cavum/workflows/wall_finding.h"

namespace cavum {

/// What the user is looking at. It always names rows that exist.
struct Cursor {
  std::optional<Id> scan;
  std::optional<FrameId> frame;
  std::optional<Id> outline;
  bool operator==(const Cursor&) const = default;
};

/// The open exam. Views read it and send it commands; each is undoable and on disk when edit() returns.
class Document : public QObject {
  Q_OBJECT

 public:
  /// An exam that cannot be written is opened for reading. Throws InputError if it cannot be read.
  explicit Document(const Path& path);
  ~Document() override;

  const Exam& exam() const { return exam_; }
  const std::shared_ptr<ExamFile>& file() const { return file_; }
  std::string name() const;

  /// Empty if the exam can be edited.
  const QString& read_only_reason() const { return read_only_reason_; }

  /// False while the disk refuses edits. They are kept, and tried again every few seconds.
  bool saved() const { return !retry_.isActive(); }

  /// False, after refused(), if the command threw InputError or the exam is read-only.
  bool edit(const QString& name, const Command& command);
  /// Keeps a result beside what it was made from. That is no step to undo, and a read-only exam goes without.
  void keep_result(const Command& command);
  QUndoStack& history() { return history_; }

  const Cursor& cursor() const { return cursor_; }
  void show_scan(Id scan);
  void show_frame(FrameId frame);
  void select(std::optional<Id> outline);

  /// The scan's volume as last measured; see up_to_date().
  const ScanVolume& volume(Id scan) const { return volumes_.at(scan); }
  bool up_to_date(Id scan) const;

  /// Volumes that are being measured again are left blank.
  ExamVolumes current_volumes() const;

  /// The outlines that the indices in the scan's VolumeResult refer to.
  const std::vector<Id>& measured_outlines(Id scan) const { return tracked_.at(scan).measured_ids; }
  /// Those that the scan's volume warns of. None while it is being measured again.
  std::vector<Id> disagreeing_outlines(Id scan) const;
  bool measuring() const { return measuring_.busy() || previewing_.busy(); }

  /// What the current scan's volume would be with its sure proposals. It is blank if there are none.
  const ScanVolume& preview() const { return preview_; }
  bool preview_up_to_date() const { return !previewing_.busy(); }
  /// The current scan's surface, with its sure proposals. Null if there is none.
  std::shared_ptr<const VolumeResult> surface() const;

  /// For every tool that looks for a wall.
  const WallFinding& wall_finding() const { return wall_finding_; }
  void set_wall_finding(WallFinding finding);

 signals:
  void exam_changed();
  void cursor_changed();
  void volumes_changed();
  void wall_finding_changed();
  void saved_changed();
  void refused(const QString& message);

 private:
  class Step;
  struct Tracked {
    ScanInput input;
    std::string summarised, shaped;  ///< The fingerprints that the summary and the shape belong to.
    std::vector<Id> measured_ids;
  };

  Edit perform(const Edit& edit, const Cursor& cursor);
  void save();
  Cursor valid(Cursor cursor) const;
  void move_cursor(const Cursor& cursor);
  void track_volumes();
  void measure_next();
  void track_preview();

  std::shared_ptr<ExamFile> file_;
  QString read_only_reason_;
  Exam exam_, on_disk_;
  QTimer retry_;
  QUndoStack history_;
  Cursor cursor_;
  ExamVolumes volumes_;
  std::map<Id, Tracked> tracked_;
  std::pair<Id, std::string> being_measured_;
  ScanVolume preview_;
  std::pair<Id, std::string> previewed_;  ///< The scan and the fingerprint.
  WallFinding wall_finding_;
  Job measuring_, previewing_;
};

}  // namespace cavum
