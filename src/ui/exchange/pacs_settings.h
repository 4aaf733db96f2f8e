#pragma once

#include <QWidget>

#include "cavum/formats/pacs.h"

namespace cavum {

/// Stores what the user enters. Empty if they cancel.
std::optional<Pacs> ask_pacs(QWidget* parent);

/// The stored one, or else ask_pacs().
std::optional<Pacs> known_pacs(QWidget* parent);

}  // namespace cavum
