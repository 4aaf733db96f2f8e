#pragma once

#include "cavum/document/records.h"

namespace cavum {

/// One A4 page for the patient's file, as .pdf (or .png or .svg). `volumes` should have their shapes, for
/// the pictures. It needs no display. Returns the warnings on it. Throws InputError if no scan has a volume.
Warnings write_report(const Path& path, const Exam& exam, const std::string& name, const ExamVolumes& volumes,
                      const FitOptions& options);

/// That page, and one for each ventricle that is marked and each stomach that is unfolded. Throws InputError
/// if there is none of them.
Warnings write_exam_report(const Path& path, const ExamFile& file, const Exam& exam, const std::string& name,
                           const ExamVolumes& volumes, const FitOptions& options,
                           const Progress& progress = {});

struct UnfoldedStomach;
void write_unfolding_report(const Path& path, const Exam& exam, const std::string& name,
                            const UnfoldedStomach& stomach);

struct MeasuredVentricle;
void write_ventricle_report(const Path& path, const Exam& exam, const std::string& name,
                            const MeasuredVentricle& measured);

}  // namespace cavum
