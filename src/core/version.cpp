#include "cavum/core/version.h"

namespace cavum {

std::string_view program_version() { return CAVUM_VERSION; }

}  // namespace cavum
