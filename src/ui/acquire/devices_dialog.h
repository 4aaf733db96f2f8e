#pragma once

#include "cavum/acquisition/live_feed.h"

class QWidget;

namespace cavum {

/// The tracker, the video, the calibration and the lag, as last chosen. Empty if the user cancels.
/// Throws InputError if the calibration cannot be read.
std::optional<FeedSettings> ask_devices(QWidget* parent);

/// The lag that ask_devices() offers.
double remembered_lag_s();
void remember_lag(double lag_s);

}  // namespace cavum
