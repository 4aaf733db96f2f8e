#pragma once

#include <QPainter>

#include "cavum/formats/files.h"
#include "cavum/workflows/review.h"

namespace cavum {

/// A square. The outline of an unsure proposal is dashed, and its tile says so.
void paint_review_tile(QPainter& painter, const QRectF& place, const ReviewTile& tile);

/// The tiles in rows, each with its outline's number, as .png, .pdf or .svg.
void save_contact_sheet(const Path& path, std::span<const ReviewTile> tiles, bool simulated);

}  // namespace cavum
