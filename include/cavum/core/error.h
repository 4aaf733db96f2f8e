#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace cavum {

/// Input that cannot be used, or output that cannot be written. The message is one line for the user:
/// the cause, then the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown by a job's Progress once the user has cancelled it.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("Cancelled.") {}
};

/// The messages of a result's findings; see finding.h.
using Warnings = std::vector<std::string>;

/// Runs `work`, and puts `subject` (a file or a scan) before the message of any InputError that lacks it.
template <class Work>
auto about(const std::string& subject, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (message.starts_with(subject + ": ")) throw;
    throw InputError(subject + ": " + message);
  }
}

}  // namespace cavum
