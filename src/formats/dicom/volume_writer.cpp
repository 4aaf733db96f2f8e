#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <cstring>

#include "cavum/formats/limits.h"
#include "dicom/writing.h"

namespace cavum {
namespace {

/// The standard demands these, and a volume that was computed has no true values for them.
void put_unknown_acquisition(DcmDataset& data, const std::string& moment, double depth_mm) {
  put(data,
      {{DCM_AcquisitionDateTime, moment},
       {DCM_AcquisitionDuration, "0"},
       {DCM_AcquisitionContextSequence, ""},
       {DCM_MechanicalIndex, "0"},
       {DCM_BoneThermalIndex, "0"},
       {DCM_CranialThermalIndex, "0"},
       {DCM_SoftTissueThermalIndex, "0"},
       {DCM_DepthsOfFocus, "0"},
       {DCM_DepthOfScanField, std::to_string(std::lround(std::min(depth_mm, 1e6)))},
       {DCM_SynchronizationFrameOfReferenceUID, new_uid()},
       {DCM_SynchronizationTrigger, "NO TRIGGER"},
       {DCM_AcquisitionTimeSynchronized, "N"},
       {DCM_PatientOrientation, ""},
       {DCM_Laterality, ""},
       {DCM_PositionMeasuringDeviceUsed, "FREEHAND"},
       {DCM_VolumeToTransducerMappingMatrix, decimals({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1})},
       {DCM_ImageComments,
        "Computed by Cavum. The acquisition's time, indices, focus and transducer are not known."}});
  const Code unknown{"261665006", "SCT", "Unknown"};
  for (const DcmTagKey& tag :
       {DCM_TransducerScanPatternCodeSequence, DCM_TransducerGeometryCodeSequence,
        DCM_TransducerBeamSteeringCodeSequence, DCM_TransducerApplicationCodeSequence, DCM_ViewCodeSequence})
    add_code(data, tag, unknown);
  add_code(data, DCM_AnatomicRegionSequence, code_of(Organ::other));
}

}  // namespace

std::string why_no_dicom_volume(const VoxelFormat& format) {
  if ((format.type == PixelType::uint8 || format.type == PixelType::uint16) && format.grid.is_square() &&
      format.bytes() <= 4'000'000'000)
    return "";
  return "A DICOM ultrasound volume has under 4 GB of unsigned voxels of 8 or 16 bits, on a square grid. "
         "Write NRRD instead.";
}

DicomReference write_dicom_volume(const Path& path, const VoxelVolume& volume, const DicomFiling& filing) {
  const VoxelFormat& format = volume.format;
  const Grid& grid = format.grid;
  if (const std::string reason = why_no_dicom_volume(format); !reason.empty()) throw InputError(reason);
  limits::require_memory(real(format.bytes()));
  DcmFileFormat file;
  DcmDataset& data = *file.getDataset();
  DicomReference made = begin_object(data, UID_EnhancedUSVolumeStorage, "US", filing);
  const int bits = format.type == PixelType::uint8 ? 8 : 16, depth = grid.size[2];
  // DERIVED would have to name the DICOM images behind it, and tracked frames are none.
  const std::string image_type = R"(ORIGINAL\PRIMARY\VOLUME\NONE)",
                    moment = text_of(data, DCM_ContentDate) + text_of(data, DCM_ContentTime);
  put(data, {{DCM_ImageType, image_type},
             {DCM_NumberOfFrames, std::to_string(depth * format.frames)},
             {DCM_BitsAllocated, std::to_string(bits)},
             {DCM_BitsStored, std::to_string(bits)},
             {DCM_HighBit, std::to_string(bits - 1)},
             {DCM_FrameOfReferenceUID, filing.frame_uid},
             {DCM_VolumeFrameOfReferenceUID, new_uid()},
             {DCM_UltrasoundAcquisitionGeometry, "PATIENT"},
             {DCM_PatientFrameOfReferenceSource, "ESTIMATED"},
             {DCM_DimensionOrganizationType, format.frames > 1 ? "3D_TEMPORAL" : "3D"},
             {DCM_PresentationLUTShape, "IDENTITY"},
             {DCM_RescaleIntercept, "0"},
             {DCM_RescaleSlope, "1"},
             {DCM_BurnedInAnnotation, "NO"}});
  put_unknown_acquisition(data, moment, grid.spacing_mm().y * grid.size[1]);
  const bool timed = format.frame_interval_s > 0 || format.frames == 1;
  DcmItem& shared =
      begin_frames(data, grid,
                   {timed ? std::pair(DCM_TemporalPositionTimeOffset, DCM_TemporalPositionSequence)
                          : std::pair(DCM_TemporalPositionIndex, DCM_FrameContentSequence),
                    {DCM_ImagePositionVolume, DCM_PlanePositionVolumeSequence},
                    {DCM_DataType, DCM_ImageDataTypeSequence}});
  add_item(shared, DCM_PlaneOrientationVolumeSequence,
           {{DCM_ImageOrientationVolume, decimals({1, 0, 0, 0, 1, 0})}});
  add_item(shared, DCM_ImageDataTypeSequence,
           {{DCM_DataType, "TISSUE_INTENSITY"}, {DCM_AliasedDataType, "NO"}});
  add_item(shared, DCM_USImageDescriptionSequence,
           {{DCM_FrameType, image_type},
            {DCM_VolumetricProperties, "VOLUME"},
            {DCM_VolumeBasedCalculationTechnique, "NONE"}});
  const double brightest = bits == 8 ? 256 : std::max(2.0, value_range(volume).high);
  add_item(shared, DCM_FrameVOILUTSequence,
           {{DCM_WindowCenter, decimals({brightest / 2})}, {DCM_WindowWidth, decimals({brightest})}});

  auto pixels = std::make_unique<DcmPixelData>(DCM_PixelData);
  Uint8* target = nullptr;
  Uint16* words = nullptr;
  pixels->setVR(bits == 8 ? EVR_OB : EVR_OW);
  const auto samples = static_cast<Uint32>(grid.voxels() * format.frames);
  if ((bits == 8 ? pixels->createUint8Array(samples, target) : pixels->createUint16Array(samples, words))
          .bad())
    throw std::bad_alloc();
  if (bits == 16) target = reinterpret_cast<Uint8*>(words);
  for (int frame = 0; frame < format.frames; ++frame) {
    for (int index = 0; index < depth; ++index) {
      const int z = slice_along_normal(grid, index);
      target = std::copy_n(volume.frame(frame) + z * format.slice_bytes(), format.slice_bytes(), target);
      DcmItem& groups = add_item(data, DCM_PerFrameFunctionalGroupsSequence);
      add_item(groups, DCM_FrameContentSequence,
               {{DCM_DimensionIndexValues, fmt::format("{}\\{}\\1", frame + 1, index + 1)},
                {DCM_FrameAcquisitionDateTime, moment},
                {DCM_FrameReferenceDateTime, moment},
                {DCM_FrameAcquisitionDuration, "0"},
                {DCM_TemporalPositionIndex, std::to_string(frame + 1)}});
      put_plane_position(groups, grid, z);
      add_item(groups, DCM_PlanePositionVolumeSequence,
               {{DCM_ImagePositionVolume, decimals({0, 0, index * grid.spacing_mm().z})}});
      if (timed)
        add_item(groups, DCM_TemporalPositionSequence,
                 {{DCM_TemporalPositionTimeOffset, decimals({frame * format.frame_interval_s})}});
    }
  }
  data.insert(pixels.release());
  save_dicom(file, path);
  return made;
}

}  // namespace cavum
