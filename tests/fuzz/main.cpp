// libFuzzer's entry. CAVUM_FUZZ names the sample whose bytes it replaces, and CAVUM_CORPUS a folder to seed
// with that sample. Without them, the samples are listed.

#include <iostream>

#include "cavum/core/error.h"
#include "cavum/formats/files.h"
#include "hostile/reading.h"
#include "support/files.h"

namespace {

const cavum::Scratch& samples() {
  static const cavum::Scratch scratch;
  return scratch;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  const char* target = std::getenv("CAVUM_FUZZ");
  if (target == nullptr) {
    for (const char* name : cavum::sample_names) std::cout << name << '\n';
    std::exit(0);
  }
  cavum::write_samples(samples().path());
  if (const char* corpus = std::getenv("CAVUM_CORPUS"))
    cavum::write_bytes(cavum::Path(corpus) / "sound", cavum::read_bytes(samples() / target));
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    cavum::read_whole(samples().write(std::getenv("CAVUM_FUZZ"), {bytes, size}));
  } catch (const cavum::InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
