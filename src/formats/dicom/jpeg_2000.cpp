#include <openjpeg.h>

#include <cstring>

#include "cavum/formats/limits.h"
#include "dicom/frames.h"

namespace cavum {
namespace {

struct CodeStream {
  std::span<const std::uint8_t> bytes;
  std::size_t at = 0;
};

opj_stream_t* stream_over(CodeStream& source) {
  opj_stream_t* stream = opj_stream_default_create(OPJ_TRUE);
  opj_stream_set_user_data(stream, &source, nullptr);
  opj_stream_set_user_data_length(stream, source.bytes.size());
  opj_stream_set_read_function(stream, [](void* buffer, OPJ_SIZE_T wanted, void* data) -> OPJ_SIZE_T {
    auto& [bytes, at] = *static_cast<CodeStream*>(data);
    if (at >= bytes.size()) return static_cast<OPJ_SIZE_T>(-1);
    const std::size_t count = std::min(wanted, bytes.size() - at);
    std::memcpy(buffer, &bytes[std::exchange(at, at + count)], count);
    return count;
  });
  opj_stream_set_skip_function(stream, [](OPJ_OFF_T count, void* data) {
    static_cast<CodeStream*>(data)->at += count;
    return count;
  });
  opj_stream_set_seek_function(stream, [](OPJ_OFF_T place, void* data) -> OPJ_BOOL {
    static_cast<CodeStream*>(data)->at = place;
    return OPJ_TRUE;
  });
  return stream;
}

/// The library allocates for every tile that a header claims, so the size is checked before it looks.
bool size_marker_fits(std::span<const std::uint8_t> bytes, const ImageFormat& format) {
  if (bytes.size() < 42) return false;
  const auto number = [&](std::size_t at) {
    return real(bytes[at]) * 0x1000000 + (bytes[at + 1] << 16U | bytes[at + 2] << 8U | bytes[at + 3]);
  };
  const double tiles = std::ceil(number(8) / number(24)) * std::ceil(number(12) / number(28));
  return number(8) - number(16) == format.width && number(12) - number(20) == format.height &&
         (bytes[40] << 8U | bytes[41]) == format.channels && tiles * 14 <= real(bytes.size());
}

}  // namespace

void decode_jpeg_2000(std::span<const std::uint8_t> stream, Image& image) {
  constexpr const char* undecodable =
      "Its JPEG 2000 pixels are damaged, or not of the size that the file states. Export it again.";
  const ImageFormat& format = image.format;
  limits::require_memory(8 * real(format.pixels()) * format.channels);
  // Some writers wrap the code stream in a JP2 file, against the standard.
  const auto start = std::ranges::search(stream, std::array<std::uint8_t, 4>{0xff, 0x4f, 0xff, 0x51});
  CodeStream source{{start.begin(), stream.end()}};
  if (!size_marker_fits(source.bytes, format)) throw InputError(undecodable);
  const std::unique_ptr<opj_codec_t, void (*)(opj_codec_t*)> codec(opj_create_decompress(OPJ_CODEC_J2K),
                                                                   opj_destroy_codec);
  const std::unique_ptr<opj_stream_t, void (*)(opj_stream_t*)> input(stream_over(source), opj_stream_destroy);
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  opj_image_t* found = nullptr;
  const bool has_header = opj_setup_decoder(codec.get(), &parameters) != 0 &&
                          opj_read_header(input.get(), codec.get(), &found) != 0;
  const std::unique_ptr<opj_image_t, void (*)(opj_image_t*)> decoded(found, opj_image_destroy);
  if (!has_header || opj_decode(codec.get(), input.get(), found) == 0) throw InputError(undecodable);
  const std::size_t size = bytes_per_sample(format.type);
  for (int channel = 0; channel < format.channels; ++channel) {
    const opj_image_comp_t& part = found->comps[channel];
    if (part.data == nullptr || real(part.w) != format.width || real(part.h) != format.height ||
        part.prec > 8 * size)
      throw InputError(undecodable);
    for (std::size_t i = 0; i < format.pixels(); ++i) {
      const auto word = static_cast<std::uint16_t>(part.data[i]);
      std::uint8_t* target = &image.bytes[(i * format.channels + channel) * size];
      if (size == 1) *target = static_cast<std::uint8_t>(word);
      if (size == 2) std::memcpy(target, &word, sizeof word);
    }
  }
}

}  // namespace cavum
