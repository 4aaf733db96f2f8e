#pragma once

#include "cavum/formats/pacs.h"

// The user's PACS, which the window and the command line share.
namespace cavum {

/// Without a host if none was stored.
Pacs stored_pacs();
void store_pacs(const Pacs& pacs);

}  // namespace cavum
