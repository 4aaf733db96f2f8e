#include <fmt/core.h>

#include "cavum/core/random.h"
#include "cavum/formats/files.h"
#include "hostile/reading.h"
#include "support/checks.h"

namespace cavum {
namespace {

std::string damaged(std::string bytes, Random& random) {
  constexpr std::array numbers{"-1", "0", "2147483648", "1e308", "nan", "99999999999999999999", "65536"};
  const std::size_t at = random.bits() % bytes.size();
  switch (random.bits() % 4) {
    case 0:
      return bytes.substr(0, at);
    case 1:
      bytes[at] = static_cast<char>(random.bits());
      return bytes;
    case 2:
      return bytes.replace(at, 4, 4, random.bits() % 2 == 0 ? '\xff' : '\0');
    default:
      return bytes.replace(std::min(bytes.find_first_of("0123456789", at), bytes.size()), 1,
                           numbers.at(random.bits() % numbers.size()));
  }
}

// A quick, seeded relative of ./build.sh fuzz.
TEST(DamagedFiles, AreReadOrRefusedInOneLine) {
  const Scratch scratch;
  write_samples(scratch.path());
  Random random(1);
  for (const char* name : sample_names) {
    SCOPED_TRACE(name);
    const std::string sound = read_bytes(scratch / name);
    EXPECT_NO_THROW(EXPECT_GT(read_whole(scratch / name), 0U));
    for (int trial = 0; trial < 150; ++trial) {
      const Path path = scratch.write(name, damaged(sound, random));
      EXPECT_NO_THROW(EXPECT_THAT(refusal_of([&] { read_whole(path); }), testing::EndsWith(".")))
          << "Trial " << trial;
    }
    scratch.write(name, sound);
  }
}

}  // namespace
}  // namespace cavum
