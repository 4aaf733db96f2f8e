#pragma once

#include "cavum/acquisition/rotary_recorder.h"
#include "cavum/document/document.h"

namespace cavum {

/// A connection to a rotating probe, which records into the open exam when asked.
class RotarySession : public QObject {
  Q_OBJECT

 public:
  /// Throws InputError for a URL that is not understood. The emulator, if there is one, lives as long.
  RotarySession(Document& document, const std::string& url, std::shared_ptr<RotaryEmulator> emulator = {});

  /// The recording so far; or else the last ten seconds, which are not kept.
  const Sweep& sweep() const { return recorder_ ? recorder_->sweep() : recent_; }
  /// The latest. Null before the first.
  const std::shared_ptr<const Image>& picture() const { return picture_; }
  std::string problem() const { return feed_.problem(); }

  /// Into the current scan if that is blank, or else a new one.
  void record(double seconds);
  void stop();
  /// Empty unless it is recording.
  std::optional<double> recorded_s() const {
    return recorder_ ? std::optional(recorder_->seconds()) : std::nullopt;
  }

 signals:
  void changed();
  void recorded();
  void failed(const QString& message);

 private:
  void take();

  Document& document_;
  std::shared_ptr<RotaryEmulator> emulator_;
  RotaryFeed feed_;
  Sweep recent_;
  std::shared_ptr<const Image> picture_;
  std::optional<RotaryRecorder> recorder_;
  double seconds_ = 0;
  QTimer ticker_;
};

}  // namespace cavum
