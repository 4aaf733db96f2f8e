#include <fmt/core.h>

#include <QCamera>
#include <QImage>
#include <QMediaCaptureSession>
#include <QMediaDevices>
#include <QTimer>
#include <QVideoFrame>
#include <QVideoSink>

#include "cavum/core/error.h"
#include "cavum/devices/grabbed_picture.h"
#include "drivers.h"

namespace cavum {
namespace {

class FrameGrabber : public Device {
 public:
  explicit FrameGrabber(Address& address) : name_(address.url().path()) {
    if (const auto c = address.numbers("crop", 4); !c.empty())
      crop_ = QRectF(c[0], c[1], c[2], c[3]).toRect();
    if (const auto f = address.numbers("fan", 6); !f.empty())
      traits_.region.fan = {{f[0], f[1]}, f[2], f[3], f[4], f[5]};
    timer_.setSingleShot(true);
    connect(&timer_, &QTimer::timeout, this, [this] {
      if (capture_) emit troubled(tr("The frame grabber sends no pictures. Trying again."));
      start();
    });
  }

  void start() override {
    capture_.reset();
    timer_.start(silence_ms);
    const QList<QCameraDevice> all = QMediaDevices::videoInputs();
    const auto found = std::ranges::find_if(all, [&](const QCameraDevice& one) {
      return name_.isEmpty() || one.description() == name_ || one.id() == name_.toUtf8();
    });
    if (found == all.end())
      return emit troubled(tr("No frame grabber %1 is connected. Trying again.").arg(name_).simplified());
    capture_ = std::make_unique<Capture>();
    capture_->camera.setCameraDevice(*found);
    capture_->session.setCamera(&capture_->camera);
    capture_->session.setVideoSink(&capture_->sink);
    connect(&capture_->sink, &QVideoSink::videoFrameChanged, this,
            [this](const QVideoFrame& frame) { take(frame); });
    capture_->camera.start();
  }

 private:
  static constexpr int silence_ms = 3000;
  struct Capture {
    QVideoSink sink;
    QCamera camera;
    QMediaCaptureSession session;
  };

  void take(const QVideoFrame& frame) {
    if (!frame.isValid()) return;
    timer_.start(silence_ms);
    try {
      emit pictured({clock_(now_s()), std::make_shared<const Image>(grabbed_picture(frame, crop_))});
      emit troubled({});
    } catch (const InputError& error) {
      emit troubled(QString::fromUtf8(error.what()));
    }
  }

  QString name_;
  QRect crop_;
  QTimer timer_{this};
  ClockFilter clock_;
  std::unique_ptr<Capture> capture_;
};

/// QVideoFrame::toImage() needs a display and crashes without one. Grey needs only the luma anyway.
QImage pixels_of(QVideoFrame frame) {
  using Format = QVideoFrameFormat;
  if (!frame.map(QVideoFrame::ReadOnly)) return {};
  const Format::PixelFormat format = frame.pixelFormat();
  QImage image;
  if (format == Format::Format_Jpeg) {
    image = QImage::fromData(frame.bits(0), frame.mappedBytes(0));
  } else if (const QImage::Format plain = Format::imageFormatFromPixelFormat(format);
             plain != QImage::Format_Invalid) {
    image = QImage(frame.bits(0), frame.width(), frame.height(), frame.bytesPerLine(0), plain).copy();
  } else if (const bool packed = format == Format::Format_YUYV || format == Format::Format_UYVY;
             packed || QList{Format::Format_YUV420P, Format::Format_YUV422P, Format::Format_YV12,
                             Format::Format_NV12, Format::Format_NV21}
                           .contains(format)) {
    image = QImage(frame.size(), QImage::Format_Grayscale8);
    for (qsizetype y = 0; y < frame.height(); ++y) {
      const uchar* luma = frame.bits(0) + y * frame.bytesPerLine(0) + (format == Format::Format_UYVY ? 1 : 0);
      uchar* row = image.scanLine(static_cast<int>(y));
      for (qsizetype x = 0; x < frame.width(); ++x) row[x] = luma[packed ? 2 * x : x];
    }
  }
  frame.unmap();
  return image;
}

}  // namespace

Image grabbed_picture(const QVideoFrame& frame, const QRect& crop) {
  const QImage whole = pixels_of(frame);
  if (whole.isNull())
    throw InputError("The grabber's pixel format is not understood. Set it to grey, RGB, YUV or MJPEG.");
  if (!crop.isNull() && !whole.rect().contains(crop)) {
    throw InputError(fmt::format("The grabber's picture is {} x {}, and the crop must lie within it.",
                                 whole.width(), whole.height()));
  }
  const QImage grey = whole.copy(crop).convertToFormat(QImage::Format_Grayscale8);
  Image image{{grey.width(), grey.height()}};
  for (int y = 0; y < grey.height(); ++y)
    image.bytes.insert(image.bytes.end(), grey.constScanLine(y), grey.constScanLine(y) + grey.width());
  return image;
}

std::shared_ptr<Device> make_frame_grabber(Address& address) {
  return std::make_shared<FrameGrabber>(address);
}

std::vector<std::string> video_suggestions() {
  std::vector<std::string> urls{"igtl://localhost:18944"};
  for (const QCameraDevice& camera : QMediaDevices::videoInputs())
    urls.push_back(fmt::format("camera:{}", camera.id().toStdString()));
  return urls;
}

}  // namespace cavum
