#pragma once

#include "canvas.h"
#include "cavum/workflows/unfolding.h"
#include "cavum/workflows/ventricles.h"

// The report's pages after the first. What they are given must outlive them.
namespace cavum {

PagePainter ventricle_page(const Exam& exam, const std::string& name, const MeasuredVentricle& measured);

PagePainter unfolding_page(const Exam& exam, const std::string& name, const UnfoldedStomach& stomach);

}  // namespace cavum
