#pragma once

#include <arpa/inet.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "support/files.h"

namespace cavum {

/// A port on the loopback that takes connections and says nothing.
class SilentPort {
 public:
  SilentPort() {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* any = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket_, any, size) != 0 || listen(socket_, 4) != 0 || getsockname(socket_, any, &size) != 0)
      throw std::runtime_error("No port is free.");
    number_ = ntohs(address.sin_port);
  }
  ~SilentPort() { close(socket_); }
  SilentPort(const SilentPort&) = delete;
  SilentPort& operator=(const SilentPort&) = delete;

  int number() const { return number_; }

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), number_ = 0;
};

/// A real PACS on the loopback, with an empty archive. It knows CAVUM, at `delivery_port`, and dies with the
/// test.
class Orthanc {
 public:
  explicit Orthanc(nlohmann::json settings = nlohmann::json::object()) {
    settings.update({{"StorageDirectory", folder_.path()},
                     {"IndexDirectory", folder_.path()},
                     {"HttpServerEnabled", false},
                     {"DicomAet", "ARCHIVE"},
                     {"DicomPort", port},
                     {"DicomCheckCalledAet", true},
                     {"SyncStorageArea", false},
                     {"DefaultEncoding", "Utf8"},
                     {"DicomModalities", {{"cavum", {"CAVUM", "127.0.0.1", delivery_port}}}}});
    const std::string config = folder_.write("config.json", settings.dump()), log = folder_.write("log", ""),
                      log_flag = "--logfile=" + log;
    process_ = fork();
    if (process_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      const std::array<const char*, 3> environment{"LD_PRELOAD=" CAVUM_LOOPBACK_ONLY, "LC_ALL=C.UTF-8",
                                                   nullptr};
      execle("/usr/sbin/Orthanc", "Orthanc", log_flag.c_str(), config.c_str(), nullptr, environment.data());
      _exit(1);
    }
    while (output_of("cat " + log).find("Orthanc has started") == std::string::npos) {
      if (waitpid(process_, nullptr, WNOHANG) != 0)
        throw std::runtime_error("Orthanc did not start: " + output_of("cat " + log));
      std::this_thread::sleep_for(std::chrono::milliseconds(30));
    }
  }
  ~Orthanc() {
    kill_now();
    waitpid(process_, nullptr, 0);
  }
  Orthanc(const Orthanc&) = delete;
  Orthanc& operator=(const Orthanc&) = delete;

  void kill_now() const { kill(process_, SIGKILL); }
  std::string address() const { return fmt::format("ARCHIVE@127.0.0.1:{}", port); }

  const int port = SilentPort().number(), delivery_port = SilentPort().number();

 private:
  Scratch folder_;
  pid_t process_ = 0;
};

}  // namespace cavum
