#include "cavum/devices/device.h"

#include <fmt/format.h>

#include <QSerialPortInfo>
#include <chrono>

#include "cavum/core/error.h"
#include "cavum/core/text.h"
#include "drivers.h"

namespace cavum {

double now_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Address::Address(const std::string& text)
    : text_(text), url_(QString::fromStdString(text).trimmed()), unused_(url_) {}

std::string Address::text(const char* option, const std::string& fallback) {
  if (!unused_.hasQueryItem(option)) return fallback;
  std::string value = unused_.queryItemValue(option, QUrl::FullyDecoded).toStdString();
  unused_.removeQueryItem(option);
  return value;
}

std::size_t Address::choice(const char* option, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, lower_case(text(option, choices[0])));
  if (found == choices.end())
    throw InputError(fmt::format("{}: {} is one of {}.", text_, option, fmt::join(choices, ", ")));
  return found - choices.begin();
}

std::vector<double> Address::numbers(const char* option, std::size_t count) {
  std::string list = text(option);
  std::ranges::replace(list, ',', ' ');
  const auto values = parse_numbers(list);
  if (!values || (!values->empty() && values->size() != count) ||
      !std::ranges::all_of(*values, [](double value) { return std::abs(value) < 1e6; })) {
    throw InputError(
        fmt::format("{}: {} takes {}, with commas between.", text_, option, counted(count, "number")));
  }
  return *values;
}

void Address::require_all_used() const {
  if (!unused_.isEmpty())
    throw InputError(fmt::format("{}: This device has no option {}.", text_,
                                 in_quotes(unused_.queryItems()[0].first.toStdString())));
}

Devices make_devices(const std::string& tracker_url, const std::string& video_url) {
  Address tracker(tracker_url), video(video_url);
  const QString tracker_kind = tracker.url().scheme(), video_kind = video.url().scheme();
  if (!QStringList{"bird", "fastrak", "igtl"}.contains(tracker_kind)) {
    throw InputError(
        fmt::format("{} is no tracker. Give bird:///dev/PORT, fastrak:///dev/PORT or igtl://HOST:PORT.",
                    in_quotes(tracker_url)));
  }
  if (video_kind != "igtl" && video_kind != "camera")
    throw InputError(
        fmt::format("{} is no video source. Give igtl://HOST:PORT or camera:NAME.", in_quotes(video_url)));

  Devices devices;
  if (tracker_kind == video_kind && tracker.url().host() == video.url().host() &&
      tracker.url().port(18944) == video.url().port(18944)) {
    devices.tracker = devices.video = make_igtl_client(&tracker, &video);
  } else {
    devices.tracker = tracker_kind == "bird"      ? make_bird(tracker)
                      : tracker_kind == "fastrak" ? make_fastrak(tracker)
                                                  : make_igtl_client(&tracker, nullptr);
    devices.video = video_kind == "camera" ? make_frame_grabber(video) : make_igtl_client(nullptr, &video);
  }
  tracker.require_all_used();
  video.require_all_used();
  return devices;
}

std::vector<std::string> tracker_suggestions() {
  std::vector<std::string> urls{"igtl://localhost:18944"};
  for (const QSerialPortInfo& port : QSerialPortInfo::availablePorts()) {
    for (const char* kind : {"bird", "fastrak"})
      urls.push_back(fmt::format("{}://{}?baud=115200", kind, port.systemLocation().toStdString()));
  }
  return urls;
}

}  // namespace cavum
