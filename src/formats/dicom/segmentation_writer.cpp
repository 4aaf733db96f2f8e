#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "dicom/writing.h"

namespace cavum {
namespace {

void describe_segment(DcmDataset& data, const DicomFinding& finding) {
  DcmItem& segment = add_item(data, DCM_SegmentSequence,
                              {{DCM_SegmentNumber, "1"},
                               {DCM_SegmentLabel, fitted(finding.name, 64)},
                               {DCM_SegmentAlgorithmType, "SEMIAUTOMATIC"},
                               {DCM_SegmentAlgorithmName, "Cavum"},
                               {DCM_TrackingID, finding.name},
                               {DCM_TrackingUID, finding.uid},
                               {DCM_RecommendedDisplayCIELabValue, R"(42600\39300\41100)"}});
  add_code(segment, DCM_SegmentedPropertyCategoryCodeSequence, code_of(Organ::other));
  add_code(segment, DCM_SegmentedPropertyTypeCodeSequence, finding.site);
}

void refer_to_source(DcmItem& groups, const DicomReference& source, int frame_number) {
  DcmItem& derivation = add_item(groups, DCM_DerivationImageSequence);
  add_code(derivation, DCM_DerivationCodeSequence, {"113076", "DCM", "Segmentation"});
  add_code(put(add_reference(derivation, DCM_SourceImageSequence, source),
               {{DCM_ReferencedFrameNumber, std::to_string(frame_number)}}),
           DCM_PurposeOfReferenceCodeSequence,
           {"121322", "DCM", "Source image for image processing operation"});
}

}  // namespace

DicomReference write_dicom_segmentation(const Path& path, const VoxelVolume& mask,
                                        const DicomFinding& finding, const DicomFiling& filing) {
  const Grid& grid = mask.grid();
  DcmFileFormat file;
  DcmDataset& data = *file.getDataset();
  DicomReference made = begin_object(data, UID_SegmentationStorage, "SEG", filing);
  put(data, {{DCM_ImageType, "DERIVED\\PRIMARY"},
             {DCM_SegmentationType, "BINARY"},
             {DCM_BitsAllocated, "1"},
             {DCM_BitsStored, "1"},
             {DCM_HighBit, "0"},
             {DCM_FrameOfReferenceUID, filing.frame_uid},
             {DCM_ContentLabel, "ORGAN"},
             {DCM_ContentDescription, fitted(finding.name, 64)},
             {DCM_ContentCreatorName, ""}});
  describe_segment(data, finding);
  begin_frames(data, grid,
               {{DCM_ReferencedSegmentNumber, DCM_SegmentIdentificationSequence},
                {DCM_ImagePositionPatient, DCM_PlanePositionSequence}});
  if (finding.source)
    add_reference(
        add_item(data, DCM_ReferencedSeriesSequence, {{DCM_SeriesInstanceUID, finding.source->series_uid}}),
        DCM_ReferencedInstanceSequence, *finding.source);

  // The bits run on from frame to frame. They are packed here, since DCMTK 3.6.7 packs them wrongly unless a
  // frame is whole bytes.
  std::vector<Uint8> bits;
  std::size_t count = 0;
  int frames = 0;
  for (int index = 0; index < grid.size[2]; ++index) {
    const int z = slice_along_normal(grid, index);
    const auto plane = std::span(mask.bytes).subspan(z * grid.slice_voxels(), grid.slice_voxels());
    if (std::ranges::max(plane) == 0) continue;
    bits.resize((count + plane.size() + 15) / 16 * 2);
    for (const std::uint8_t inside : plane) {
      bits[count / 8] |= static_cast<Uint8>((inside != 0 ? 1U : 0U) << count % 8);
      ++count;
    }
    DcmItem& groups = add_item(data, DCM_PerFrameFunctionalGroupsSequence);
    add_item(groups, DCM_FrameContentSequence, {{DCM_DimensionIndexValues, fmt::format("1\\{}", ++frames)}});
    add_item(groups, DCM_SegmentIdentificationSequence, {{DCM_ReferencedSegmentNumber, "1"}});
    put_plane_position(groups, grid, z);
    if (finding.source)
      refer_to_source(groups, *finding.source, finding.source_frame * grid.size[2] + index + 1);
  }
  if (frames == 0)
    throw InputError("The organ fills no voxel, so there is nothing to segment. Check its outlines.");
  put(data, {{DCM_NumberOfFrames, std::to_string(frames)}});
  data.putAndInsertUint8Array(DCM_PixelData, bits.data(), bits.size());
  save_dicom(file, path);
  return made;
}

}  // namespace cavum
