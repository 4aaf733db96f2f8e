#pragma once

#include <dcmtk/dcmdata/dcfcache.h>

#include "dicom/dataset.h"

namespace cavum {

/// A dataset's frames, decoded one at a time. The dataset must outlive it.
class DicomFrames {
 public:
  /// Throws InputError if it has fewer frames than it claims, or a coding that cannot be read.
  explicit DicomFrames(DcmDataset& data);

  std::size_t count() const { return count_; }
  const ImageFormat& format() const { return format_; }

  /// The stored samples, with channels interleaved and unused high bits cleared.
  Image read(std::size_t frame);
  /// What the samples of the last frame mean, as a photometric interpretation. Decoding may change it.
  const std::string& colours() const { return colours_; }

 private:
  void find_fragments();
  std::vector<std::uint8_t> coded_bytes(std::size_t frame);
  void read_plain(std::size_t frame, Image& image);
  void decode(std::size_t frame, Image& image);

  DcmDataset& data_;
  ImageFormat format_;
  DcmXfer coding_;
  DcmPixelData* pixels_ = nullptr;
  std::size_t count_ = 0;
  std::string colours_;
  std::vector<DcmElement*> fragments_;
  std::vector<std::size_t> first_fragments_;  ///< Of each frame, and one past the last.
  DcmFileCache cache_;
};

/// Throws InputError unless the code stream holds a picture of the image's format.
void decode_jpeg_2000(std::span<const std::uint8_t> stream, Image& image);

/// Turns stored samples into grey or RGB.
class DicomColours {
 public:
  explicit DicomColours(DcmDataset& data);
  const ImageFormat& format() const { return format_; }
  Image operator()(Image stored, const std::string& colours) const;

 private:
  ImageFormat format_;
  std::array<std::vector<std::uint8_t>, 3> palette_;
  int first_index_ = 0;
  float brightest_ = 255;
};

}  // namespace cavum
