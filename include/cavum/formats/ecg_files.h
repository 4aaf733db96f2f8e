#pragma once

#include "cavum/core/ecg.h"
#include "cavum/formats/table.h"

namespace cavum {

struct EcgChoices {
  std::size_t channel = 0;        ///< Among the signals, or the columns beside the time.
  std::optional<double> rate_hz;  ///< For a table without times.
};

/// A WFDB record in format 212 or 16, named by its .hea or .dat file or by neither; or a table.
Ecg read_ecg(const Path& path, const EcgChoices& choices, Findings& findings);

/// The column time_s, in order and without repeats.
std::vector<double> read_beats_table(const Path& path, Findings& findings);

OutputTable ecg_table(const Ecg& ecg);
OutputTable beats_table(std::span<const double> r_peaks_s);

}  // namespace cavum
