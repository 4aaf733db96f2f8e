#pragma once

#include <span>

#include "cavum/core/patient.h"
#include "cavum/core/progress.h"
#include "cavum/formats/files.h"

// DICOM over the network. Each call makes a connection of its own, can be cancelled through its Progress at
// any moment, and throws InputError with the cause.
namespace cavum {

struct Pacs {
  std::string host;
  int port = 104;
  std::string title = "ANY-SCP", own_title = "CAVUM";  ///< Application entity titles.
  int timeout_s = 30;                                  ///< Of silence.
  int own_port = 0;  ///< The PACS connects to it to deliver a study (C-MOVE). 0 fetches it instead (C-GET).

  bool tls = false;
  Path trusted;           ///< The certificate that vouches for the PACS. Empty: the system's authorities.
  Path certificate, key;  ///< Our own, if the PACS asks for one. All three are PEM files.
};

/// `pacs` at [TITLE@]HOST[:PORT].
Pacs at_address(Pacs pacs, std::string_view address);
std::string address_of(const Pacs& pacs);

void pacs_echo(const Pacs& pacs, const Progress& progress = {});

/// What is blank matches everything.
struct StudyQuery {
  std::string name;  ///< The start of the family name, or a pattern with * and ?.
  std::string patient_id, accession;
  std::string from_date, to_date;  ///< YYYY-MM-DD
};

struct FoundStudy {
  PatientRecord patient;
  std::string description, modalities;
};

/// Newest first. Past 500, the rest is left out with a warning.
std::vector<FoundStudy> pacs_query(const Pacs& pacs, const StudyQuery& query, Findings& findings,
                                   const Progress& progress = {});

/// The study's files appear in `folder` together, or not at all.
std::vector<Path> pacs_retrieve(const Pacs& pacs, const std::string& study_uid, const Path& folder,
                                Findings& findings, const Progress& progress = {});

/// An error says how many files had arrived.
void pacs_store(const Pacs& pacs, std::span<const Path> files, Findings& findings,
                const Progress& progress = {});

}  // namespace cavum
