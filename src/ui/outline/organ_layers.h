#pragma once

#include "cavum/document/document.h"
#include "views/scene_view.h"

// What the 3D view draws of a scan.
namespace cavum {

/// The borders of the scan's frames, or of evenly picked ones in a long sweep.
Layer frames_layer(const Exam& exam, Id scan);
/// Proposals are dashed. Outlines in `flagged` take the warning colour.
Layer outlines_layer(const Exam& exam, std::span<const Id> outlines, std::span<const Id> flagged);
/// Orange where no outline supports it.
Layer surface_layer(const VolumeResult& result);
/// The dot-product method's wires and rings, before or after sorting.
Layer links_layer(const VolumeResult& result, Wireframe SortedWireframe::* stage);
/// A handle above the picture.
Layer probe_layer(const Transform& space_from_image, const Polygon& border_px);
/// A square of the plane round `points`.
Layer plane_layer(const Plane& plane, std::span<const Vec3> points);

}  // namespace cavum
