#include "cavum/devices/rotary_link.h"

#include <fmt/core.h>

#include <mutex>

#include "cavum/core/error.h"
#include "cavum/core/text.h"
#include "cavum/devices/worker_thread.h"
#include "drivers.h"
#include "igtl_connection.h"

namespace cavum {
namespace {

std::optional<BeamGeometry> geometry_from(const std::vector<double>& values) {
  const BeamGeometry geometry =
      values.size() == 3 ? BeamGeometry{values[0], values[1], values[2]} : BeamGeometry{};
  return geometry.is_sound() ? std::optional(geometry) : std::nullopt;
}

class RotaryReceiver {
 public:
  explicit RotaryReceiver(Address address)
      : simulated(address.choice("simulated", {"no", "yes"}) == 1),
        connection_(
            address.url(), IgtlDecoder(IgtlDecoder::Sensors::included),
            [this](const IgtlMessage& message) { receive(message); },
            [this](const QString& why) { report(why.toStdString()); }) {
    const std::vector<double> given = address.numbers("beams", 3);
    given_ = geometry_from(given);
    if (!given.empty() && !given_)
      throw InputError(
          "beams takes the sector in degrees, the samples' spacing in mm and the beams' interval in "
          "seconds.");
    address.require_all_used();
    connection_.start();
  }

  const bool simulated;
  std::mutex mutex;  ///< Guards the two below.
  std::vector<RotaryFrame> frames;
  std::string problem;

 private:
  void report(const std::string& why) {
    const std::scoped_lock guard(mutex);
    problem = why;
  }

  void receive(const IgtlMessage& message) {
    if (!zero_s_) zero_s_ = message.stamp_s;
    const double time_s = message.stamp_s - *zero_s_;
    const std::string name = lower_case(message.name);
    const bool valued = !message.values.empty() && std::abs(message.values[0]) < 1e12;
    if (valued && name == "ecg" && ecg_.size() < 100'000) ecg_.push_back({time_s, message.values[0]});
    if (valued && name == "rotation") angle_ = {time_s, message.values[0]};
    if (valued && name == "beams") sent_ = geometry_from(message.values);
    if (!message.image) return;
    if (!given_ && !sent_)
      return report(
          "The server does not say how its beams lie. Add ?beams=SECTOR,SPACING,INTERVAL to the URL.");
    if (time_s <= last_s_)
      return report("The server's time stamps do not rise, so its frames cannot be placed in the beat.");
    last_s_ = time_s;
    const Frame frame{.time_s = time_s,
                      .rotation_deg = angle_ && angle_->x == time_s ? std::optional(angle_->y) : std::nullopt,
                      .ecg = std::exchange(ecg_, {})};
    const std::scoped_lock guard(mutex);
    problem.clear();
    if (frames.size() < 6000) frames.push_back({message.image, frame, given_ ? *given_ : *sent_});
  }

  IgtlConnection connection_;
  std::optional<BeamGeometry> given_, sent_;
  std::optional<double> zero_s_;
  double last_s_ = -HUGE_VAL;
  std::optional<Vec2> angle_;
  std::vector<Vec2> ecg_;
};

class RotarySender {
 public:
  RotarySender(std::function<RotaryFrame(std::size_t)> frame, double frames_per_s, int port)
      : frame_(std::move(frame)), frames_per_s_(frames_per_s), server_(port) {
    url = fmt::format("igtl://127.0.0.1:{}?simulated=yes", server_.serverPort());
    QObject::connect(&timer_, &QTimer::timeout, [this] { play(); });
    timer_.start(5);
  }

  std::string url;

 private:
  /// The heart waits while nobody listens, and slows rather than skips if frames take long to make.
  void play() {
    due_s_ = server_.clients().empty() ? now_s() : std::max(due_s_, now_s() - 0.1);
    for (auto due = static_cast<int>((now_s() - due_s_) * frames_per_s_); due > 0; --due) {
      due_s_ += 1 / frames_per_s_;
      constexpr double epoch_s = 1.7e9;
      const auto [picture, frame, geometry] = frame_(sent_++);
      const double stamp_s = epoch_s + *frame.time_s;
      std::string bytes =
          igtl_bytes({.name = "Beams",
                      .stamp_s = stamp_s,
                      .values = {geometry.sector_deg, geometry.sample_spacing_mm, geometry.beam_interval_s}});
      if (frame.rotation_deg)
        bytes += igtl_bytes({.name = "Rotation", .stamp_s = stamp_s, .values = {*frame.rotation_deg}});
      for (const auto [time_s, mv] : frame.ecg)
        bytes += igtl_bytes({.name = "ECG", .stamp_s = epoch_s + time_s, .values = {mv}});
      server_.send(bytes + igtl_bytes({.name = "Image", .stamp_s = stamp_s, .image = picture}));
    }
  }

  std::function<RotaryFrame(std::size_t)> frame_;
  double frames_per_s_, due_s_ = now_s();
  std::size_t sent_ = 0;
  LoopbackServer server_;
  QTimer timer_;
};

}  // namespace

struct RotaryFeed::Running : OnOwnThread<RotaryReceiver> {
  using OnOwnThread::OnOwnThread;
};

RotaryFeed::RotaryFeed(const std::string& url)
    : running_(std::make_unique<Running>([&] { return std::make_unique<RotaryReceiver>(Address(url)); })) {}
RotaryFeed::~RotaryFeed() = default;

std::vector<RotaryFrame> RotaryFeed::take() {
  const std::scoped_lock guard(running_->object().mutex);
  return std::exchange(running_->object().frames, {});
}

std::string RotaryFeed::problem() const {
  const std::scoped_lock guard(running_->object().mutex);
  return running_->object().problem;
}

bool RotaryFeed::simulated() const { return running_->object().simulated; }

struct RotaryEmulator::Running : OnOwnThread<RotarySender> {
  using OnOwnThread::OnOwnThread;
};

RotaryEmulator::RotaryEmulator(std::function<RotaryFrame(std::size_t)> frame, double frames_per_s, int port)
    : running_(std::make_unique<Running>(
          [&] { return std::make_unique<RotarySender>(std::move(frame), frames_per_s, port); })) {}
RotaryEmulator::~RotaryEmulator() = default;

const std::string& RotaryEmulator::url() const { return running_->object().url; }

}  // namespace cavum
