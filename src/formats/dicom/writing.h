#pragma once

#include "cavum/formats/dicom_export.h"
#include "dicom/dataset.h"

// What every DICOM writer shares.
namespace cavum {

using Attributes = std::initializer_list<std::pair<DcmTagKey, std::string>>;

/// Numbers are given as text too, between backslashes. Returns `item`.
DcmItem& put(DcmItem& item, Attributes attributes);
/// Appends an item to a sequence.
DcmItem& add_item(DcmItem& parent, const DcmTagKey& sequence, Attributes attributes = {});
DcmItem& add_code(DcmItem& parent, const DcmTagKey& sequence, const Code& code);
DcmItem& add_reference(DcmItem& parent, const DcmTagKey& sequence, const DicomReference& reference);

/// Short enough for a decimal string.
std::string decimals(std::initializer_list<double> values);
/// One line of whole letters within `bytes`, without a backslash, which would make it two values.
std::string fitted(std::string text, std::size_t bytes);

/// Fills in the patient, the study, the series, the equipment and the time.
DicomReference begin_object(DcmDataset& data, const char* class_uid, const char* modality,
                            const DicomFiling& filing);

/// Opens the functional groups of an enhanced image, whose frames are indexed by these (value, group) tags.
/// Returns the shared groups.
DcmItem& begin_frames(DcmDataset& data, const Grid& grid,
                      std::initializer_list<std::pair<DcmTagKey, DcmTagKey>> dimensions);
void put_plane_position(DcmItem& frame, const Grid& grid, int z);

/// The slice that is `index`th along the normal of its rows and columns.
int slice_along_normal(const Grid& grid, int index);

/// Whole or not at all, and readable by its owner only.
void save_dicom(DcmFileFormat& file, const Path& path, E_TransferSyntax coding = EXS_LittleEndianExplicit);

}  // namespace cavum
