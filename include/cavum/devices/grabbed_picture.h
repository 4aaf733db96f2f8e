#pragma once

#include <QRect>

#include "cavum/core/image.h"

class QVideoFrame;

namespace cavum {

/// A video frame in grey, cut to `crop` unless that is null. Throws InputError if the crop reaches outside
/// it.
Image grabbed_picture(const QVideoFrame& frame, const QRect& crop);

}  // namespace cavum
