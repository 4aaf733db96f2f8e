#pragma once

#include "cavum/core/names.h"
#include "cavum/formats/plus_config.h"

namespace cavum {

enum class FileKind { exam, sweep, picture, volume, outlines, emptying, mesh, config, ecg, beats };
template <>
struct EnumNames<FileKind> {
  static constexpr std::array names{"exam",     "sweep", "picture", "volume", "outlines",
                                    "emptying", "mesh",  "config",  "ecg",    "beats"};
};

/// By the extension and, where that leaves a doubt, the content. What fits nothing else counts as outlines.
FileKind kind_of(const Path& path);

/// "an exam", "a mesh" and so on.
std::string described(FileKind kind);

/// A tracked sequence or a single picture.
Recording read_recording(const Path& path, const PlusConfig& config, Warnings& warnings);

/// The exams among `paths` and in any folders among them, those of a folder by name.
std::vector<Path> with_folders_opened(std::span<const Path> paths);

}  // namespace cavum
