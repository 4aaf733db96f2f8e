#include "tracker_emulator.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <cstdlib>

#include "cavum/core/error.h"
#include "cavum/devices/serial_records.h"

namespace cavum {

TrackerEmulator::TrackerEmulator(Make make)
    : make_(make), master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  std::array<char, 64> name{};
  if (master_ < 0 || grantpt(master_) != 0 || unlockpt(master_) != 0 ||
      ptsname_r(master_, name.data(), name.size()) != 0) {
    throw InputError("No pseudo-terminal is to be had for the emulated tracker.");
  }
  path_ = name.data();
  // Held open and raw, so that the line outlives each client and never echoes.
  slave_ = open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC);
  termios mode{};
  tcgetattr(slave_, &mode);
  cfmakeraw(&mode);
  tcsetattr(slave_, TCSANOW, &mode);
}

TrackerEmulator::~TrackerEmulator() {
  close(slave_);
  close(master_);
}

void TrackerEmulator::send(const std::string& bytes) const {
  // As on a real line, what nobody reads is lost.
  [[maybe_unused]] const ssize_t sent = write(master_, bytes.data(), bytes.size());
}

void TrackerEmulator::send_records(const Transform& pose) const {
  for (int sensor = 1; sensor <= settings_.sensors; ++sensor) {
    const Transform own = pose * translation({50.0 * (sensor - 1), 0, 0});
    if (make_ == Make::fastrak) send(fastrak_record(sensor, own));
    if (settings_.matrices)
      send(bird_record(own, settings_.range_in)
               .append(settings_.sensors > 1 ? 1 : 0, static_cast<char>(sensor)));
  }
}

std::size_t TrackerEmulator::obey_bird(const Transform& pose) {
  const char command = commands_[0], parameter = commands_[1];
  const std::size_t length = command == 'L'                       ? 3
                             : command == 'O'                     ? 2
                             : command != 'P'                     ? 1
                             : parameter == 35 || parameter == 50 ? 3
                                                                  : 4;
  if (commands_.size() < length) return 0;
  if (command == '@' || command == 'B' || command == '?' || command == 'Z')
    settings_.streaming = command == '@';
  if (command == 'Z') settings_.matrices = true;
  if (command == 'B') send_records(pose);
  if (command == 'O') send(std::string(parameter == 10 ? 1 : 2, '\0'));
  if (command == 'P' && parameter == 3) settings_.range_in = commands_[2] != 0 ? 72 : 36;
  if (command == 'P' && parameter == 50) settings_.sensors = commands_[2] > 1 ? 2 : 1;
  return length;
}

std::size_t TrackerEmulator::obey_fastrak(const Transform& pose) {
  const char command = commands_[0];
  if (command == 'C' || command == 'c') settings_.streaming = command == 'C';
  if (command == 'P') send_records(pose);
  if (commands_.starts_with("O2")) settings_.sensors = 2;
  return command == 'O' ? commands_.find('\r') + 1 : 1;
}

void TrackerEmulator::measure(const Transform& pose) {
  std::array<char, 256> bytes{};
  if (const ssize_t count = read(master_, bytes.data(), bytes.size()); count > 0)
    commands_.append(bytes.data(), static_cast<std::size_t>(count));
  while (const std::size_t length = commands_.empty()     ? 0
                                    : make_ == Make::bird ? obey_bird(pose)
                                                          : obey_fastrak(pose))
    commands_.erase(0, length);
  if (settings_.streaming) send_records(pose);
}

void TrackerEmulator::power_cycle() {
  tcflush(master_, TCIFLUSH);
  commands_.clear();
  settings_ = {};
}

}  // namespace cavum
