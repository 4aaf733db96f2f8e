#pragma once

#include <cstddef>
#include <string_view>

// What a file may claim. Each limit lies above what users bring; docs/formats.md lists them.
namespace cavum::limits {

inline constexpr double text_bytes = 200e6;  ///< Also a mesh, a workbook's part and a sequence's header.
inline constexpr double table_cells = 20e6, table_rows = 3e6;
inline constexpr double picture_pixels = 1e8, frames = 5e5, sweep_bytes = 50e9;
inline constexpr double transforms = 200, mesh_elements = 2e7, nesting = 64;

/// Throws InputError, naming both, if `count` of `what` is over `limit`.
void require(double count, double limit, std::string_view what);

/// For a sweep of `count` pictures of this size.
void require_sweep(double width, double height, double bytes_per_pixel, double count);

/// Throws InputError if this many bytes would not fit in memory.
void require_memory(double bytes);

}  // namespace cavum::limits
