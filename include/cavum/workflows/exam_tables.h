#pragma once

#include "cavum/emptying/cohort.h"
#include "cavum/formats/table.h"
#include "cavum/workflows/measuring.h"

// Results as tables to export.
namespace cavum {

/// A row for each point, with its record's fit. read_emptying_table() reads it back.
OutputTable point_table(const Cohort& cohort);

/// As point_table(), for every scan of an exam that has a volume, with or without a time.
OutputTable volume_table(const Exam& exam, const std::string& name, const ExamVolumes& volumes,
                         const FitOptions& options, Findings& findings);

/// The headings of both.
std::vector<std::string> point_headings();

/// A scan's accepted outlines in space. Throws InputError if there are none.
OutputTable outline_table(const Exam& exam, Id scan);

/// Each outline's area, circumference and origin, and each distance. Frames count from 0.
OutputTable measurement_table(const Exam& exam);

}  // namespace cavum
