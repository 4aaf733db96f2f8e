#pragma once

#include <cstddef>
#include <functional>
#include <utility>

#include "cavum/core/error.h"

namespace cavum {

/// How long work tells of its progress and learns of cancellation. The default does neither.
class Progress {
 public:
  /// Receives the finished fraction, and returns false to cancel.
  using Listener = std::function<bool(double)>;

  Progress() = default;
  explicit Progress(Listener listener) : listener_(std::move(listener)) {}

  /// Throws Cancelled if the work should stop.
  void report(double fraction) const {
    if (listener_ && !listener_(fraction)) throw Cancelled();
  }
  void report(std::size_t done, std::size_t total) const {
    report(static_cast<double>(done) / static_cast<double>(total));
  }

  /// The progress of step `index` of `count` equal steps.
  Progress step(std::size_t index, std::size_t count) const {
    if (!listener_) return {};
    return Progress([listener = listener_, index, count](double fraction) {
      return listener((static_cast<double>(index) + fraction) / static_cast<double>(count));
    });
  }

 private:
  Listener listener_;
};

}  // namespace cavum
