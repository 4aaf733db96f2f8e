#pragma once

#include <QWidget>

#include "cavum/core/exam.h"

namespace cavum {

/// The subject, the meal and the protocol. Empty if the user cancels.
std::optional<ExamDetails> ask_details(QWidget* parent, const QString& title, const ExamDetails& details);

}  // namespace cavum
