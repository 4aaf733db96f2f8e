#pragma once

#include "cavum/document/document.h"

class QWidget;

namespace cavum {

/// Asks for a time, the antrum's area and the subject's age, and adds the estimate as a scan.
void ask_antral_estimate(QWidget* parent, Document& document);

}  // namespace cavum
