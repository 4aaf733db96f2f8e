#include <fmt/core.h>

#include "cavum/core/error.h"
#include "drivers.h"
#include "igtl_connection.h"

namespace cavum {
namespace {

class IgtlClient : public Device {
 public:
  IgtlClient(Address* tracker, Address* video)
      : tracks_(tracker != nullptr),
        shows_(video != nullptr),
        connection_((tracker != nullptr ? tracker : video)->url(), {},
                    [this](const IgtlMessage& message) { receive(message); },
                    [this](const QString& problem) { emit troubled(problem); }) {
    // One URL may serve as both, so each takes every option.
    for (Address* address : {tracker, video}) {
      if (address == nullptr) continue;
      for (const auto& [option, name] : {std::pair("probe", &probe_),
                                         {"reference", &reference_},
                                         {"second", &second_},
                                         {"image", &image_}})
        *name = address->text(option, *name);
      traits_.simulated = address->choice("simulated", {"no", "yes"}) == 1 || traits_.simulated;
    }
    traits_.places_pictures = probe_ == "image";
    if (!probe_.empty() && (!joins_reference(probe_) || (traits_.places_pictures && !reference_.empty()))) {
      throw InputError(
          fmt::format("The probe {} and the reference {} do not lead to one frame. Leave the reference out.",
                      probe_, reference_));
    }
  }

  void start() override { connection_.start(); }

 private:
  void receive(const IgtlMessage& message) {
    emit troubled({});
    close_frame_before(message.stamp_s);
    message.image ? take_image(message) : take_transform(message);
  }

  /// The sender's stamps are steadier than arrivals. The quickest message shows how the two clocks differ.
  double local_time(double stamp_s) {
    const double now = now_s();
    if (stamp_s == 0) return now;
    if (stamp_s != last_stamp_s_) {
      const bool restarted = stamp_s < last_stamp_s_ - 1 || now - stamp_s > offset_s_ + 5;
      offset_s_ = restarted ? now - stamp_s
                            : std::min(now - stamp_s,
                                       offset_s_ + 1e-4 * std::clamp(stamp_s - last_stamp_s_, 0.0, 1.0));
      last_stamp_s_ = stamp_s;
    }
    return stamp_s + offset_s_;
  }

  static std::string destination_of(const std::string& name) {
    const std::size_t to = name.rfind("To");
    return to != std::string::npos && to > 0 ? name.substr(to + 2) : "Tracker";
  }

  bool joins_reference(const std::string& probe) const {
    return reference_.empty() || destination_of(probe) == destination_of(reference_);
  }

  /// An identity pose, whatever the pixel size, with the picture's corner or its centre at the origin.
  static bool is_unplaced(const Transform& placed, const ImageFormat& format) {
    const Vec3 centre = placed(Vec2{format.width - 1.0, format.height - 1.0} / 2);
    return normalized(placed.x).x > 1 - 1e-12 && normalized(placed.y).y > 1 - 1e-12 &&
           std::min(norm(placed.origin), norm(centre)) < 1e-3;
  }

  /// Version 1 cuts names at 20 bytes.
  static bool is_named(const IgtlMessage& message, const std::string& name) {
    return !name.empty() && (message.name == name || message.name == name.substr(0, 20));
  }

  /// PLUS gives a picture and its pose one stamp, and leaves a lost pose out. On such a stream, a picture
  /// that had no pose must not get one from its neighbours.
  void close_frame_before(double stamp_s) {
    if (stamp_s == frame_.stamp_s) return;
    if (frame_.posed) in_pairs_ = frame_.time_s.has_value();
    if (in_pairs_ && frame_.time_s && !frame_.posed) emit posed({*frame_.time_s});
    frame_ = {stamp_s};
  }

  void take_image(const IgtlMessage& message) {
    if (image_.empty()) image_ = message.name;
    if (!is_named(message, image_)) return;
    const double time_s = local_time(message.stamp_s);
    frame_.time_s = time_s;
    const auto& placed = message.transform;
    // The embedded pose arrives even when tracking is lost, so it is believed only on request.
    if (tracks_ && traits_.places_pictures) {
      emit posed({time_s, placed && !is_unplaced(*placed, message.image->format)
                              ? std::optional(made_rigid(*placed))
                              : std::nullopt});
    }
    if (shows_)
      emit pictured({time_s, message.image, placed ? Vec2{norm(placed->x), norm(placed->y)} : Vec2{}});
  }

  void take_transform(const IgtlMessage& message) {
    if (!tracks_) return;
    if (probe_.empty() && (message.name.starts_with("ProbeTo") || message.name.starts_with("ToolTo"))) {
      // A pose that already leads to the patient's sensor must not be taken there again.
      if (reference_.starts_with(fmt::format("{}To", destination_of(message.name)))) reference_.clear();
      if (joins_reference(message.name)) probe_ = message.name;
    }
    if (is_named(message, second_))
      second_mm_ = message.transform ? std::optional(message.transform->origin) : std::nullopt;
    if (!is_named(message, probe_) && !is_named(message, reference_)) return;
    (is_named(message, probe_) ? of_probe_ : of_reference_) = message;
    if (!of_probe_ ||
        (!reference_.empty() && (!of_reference_ || of_reference_->stamp_s != of_probe_->stamp_s)))
      return;

    std::optional<Transform> pose = std::exchange(of_probe_, {})->transform;
    std::optional<Vec3> second_mm = std::exchange(second_mm_, {});
    if (pose && !is_rigid(*pose, 0.02)) pose.reset();
    if (!reference_.empty()) {
      const auto& base = of_reference_->transform;
      pose = pose && base ? std::optional(inverse(*base) * *pose) : std::nullopt;
      if (pose && second_mm) second_mm = inverse(*base)(*second_mm);
    }
    frame_.posed = true;
    traits_.reference = reference_.empty() ? destination_of(probe_) : "Reference";
    emit posed(
        {local_time(message.stamp_s), pose ? std::optional(made_rigid(*pose)) : std::nullopt, second_mm});
  }

  bool tracks_, shows_;
  std::string probe_, reference_, second_, image_;
  IgtlConnection connection_;
  struct Stamped {
    double stamp_s = 0;
    std::optional<double> time_s;  ///< Of its picture, if it had one.
    bool posed = false;
  } frame_;
  bool in_pairs_ = false;
  double offset_s_ = HUGE_VAL, last_stamp_s_ = 0;
  std::optional<IgtlMessage> of_probe_, of_reference_;
  std::optional<Vec3> second_mm_;
};

}  // namespace

std::shared_ptr<Device> make_igtl_client(Address* tracker, Address* video) {
  return std::make_shared<IgtlClient>(tracker, video);
}

}  // namespace cavum
