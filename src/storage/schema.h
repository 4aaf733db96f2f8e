#pragma once

#include "sqlite.h"

namespace cavum {

/// Throws InputError unless the database is an exam of a format that this program knows.
void require_known_format(Database& database);

/// Brings an empty database or an older exam to the current format, in one transaction.
void migrate(Database& database);

}  // namespace cavum
