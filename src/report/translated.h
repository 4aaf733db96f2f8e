#pragma once

#include <QCoreApplication>

namespace cavum {

/// Gives free functions a tr().
struct Text {
  Q_DECLARE_TR_FUNCTIONS(Report)
};

}  // namespace cavum
