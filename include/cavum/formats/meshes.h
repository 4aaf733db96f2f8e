#pragma once

#include "cavum/core/mesh.h"
#include "cavum/formats/files.h"

namespace cavum {

bool is_mesh_file(const Path& path);

/// A closed mesh in LPS from .stl, .ply, .obj or .vtp. One marked SPACE=RAS is converted.
Mesh read_mesh(const Path& path);

/// As .stl, .ply or .vtp, by the extension, marked SPACE=LPS.
void write_mesh(const Path& path, const Mesh& mesh);

}  // namespace cavum
