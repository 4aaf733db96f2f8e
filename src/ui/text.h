#pragma once

#include <QStringList>

#include "cavum/core/exam.h"
#include "cavum/core/volume_summary.h"
#include "cavum/formats/files.h"

// Between Qt's text and the library's.

namespace cavum {

inline QString qs(const std::string& utf8) { return QString::fromStdString(utf8); }
inline QString qs(const Path& path) { return qs(path.string()); }
inline Path path_of(const QString& text) { return text.toStdString(); }

/// A line each; of many, the gravest few and the number of the rest.
QString paragraphs(const Findings& findings);

/// `name` without what a file's name cannot hold.
std::string file_name_from(const std::string& name);

/// "5, 10, 15".
QString minutes_text(std::span<const double> minutes);

QString title_of(Organ organ);
QString title_of(Compartment compartment);
QString title_of(VolumeMethod method);
QString title_of(Origin origin);

template <class Enum>
QStringList titles_of() {
  QStringList titles;
  for (std::size_t i = 0; i < EnumNames<Enum>::names.size(); ++i) titles << title_of(static_cast<Enum>(i));
  return titles;
}

}  // namespace cavum
