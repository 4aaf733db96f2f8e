#include <fmt/core.h>

#include "cavum/core/samples.h"
#include "cavum/core/text.h"
#include "dicom/frames.h"

namespace cavum {
namespace {

constexpr const char* bad_palette = "Its colour palette is missing or damaged. Export it again, as RGB.";

std::vector<std::uint16_t> words_in(DcmDataset& data, const DcmTagKey& tag) {
  const Uint16* words = nullptr;
  unsigned long count = 0;
  if (data.findAndGetUint16Array(tag, words, &count).bad() || words == nullptr) return {};
  return {words, words + count};
}

/// Segments are runs of values (0), ramps (1), and repeats of earlier segments (2).
void expand_segments(std::span<const std::uint16_t> all, std::size_t at, std::optional<std::size_t> repeated,
                     std::vector<std::uint16_t>& table) {
  constexpr std::size_t longest = 65536;
  for (std::size_t done = 0;
       at + 2 <= all.size() && done < repeated.value_or(SIZE_MAX) && table.size() < longest; ++done) {
    const std::size_t kind = all[at], length = all[at + 1], size = kind == 0 ? length : kind;
    if (kind > 2 || at + 2 + size > all.size() || (kind == 1 && table.empty()) ||
        (repeated && (kind == 2 || length == 0)))
      throw InputError(bad_palette);
    const auto values = all.subspan(at + 2, size);
    if (kind == 0) table.insert(table.end(), values.begin(), values.end());
    const double from = kind == 1 ? table.back() : 0;
    for (std::size_t i = 1; kind == 1 && i <= length; ++i)
      table.push_back(
          static_cast<std::uint16_t>(std::lround(std::lerp(from, real(values[0]), real(i) / real(length)))));
    if (kind == 2) expand_segments(all, (values[0] + std::size_t{values[1]} * 65536) / 2, length, table);
    at += 2 + size;
  }
}

void ybr_to_rgb(Image& image, bool partial) {
  const float luma_gain = partial ? 255.0F / 219 : 1, colour_gain = partial ? 255.0F / 224 : 1;
  const auto byte = [](float value) {
    return static_cast<std::uint8_t>(std::clamp(value + 0.5F, 0.0F, 255.0F));
  };
  for (std::size_t at = 0; at < image.bytes.size(); at += 3) {
    std::uint8_t* pixel = &image.bytes[at];
    const float luma = static_cast<float>(pixel[0] - (partial ? 16 : 0)) * luma_gain,
                blue = static_cast<float>(pixel[1] - 128) * colour_gain,
                red = static_cast<float>(pixel[2] - 128) * colour_gain;
    pixel[0] = byte(luma + 1.402F * red);
    pixel[1] = byte(luma - 0.344136F * blue - 0.714136F * red);
    pixel[2] = byte(luma + 1.772F * blue);
  }
}

}  // namespace

DicomColours::DicomColours(DcmDataset& data) : format_(stored_format_of(data)) {
  const std::string colours = text_of(data, DCM_PhotometricInterpretation);
  const bool indexed = colours == "PALETTE COLOR",
             grey = colours.empty() || colours.starts_with("MONOCHROME");
  if (format_.channels == 1
          ? !indexed && !grey
          : format_.type != PixelType::uint8 || (colours != "RGB" && !colours.starts_with("YBR")))
    throw InputError(fmt::format("Its colours, {}, cannot be read. Export it as grey, or as RGB with 8 bits.",
                                 in_quotes(colours)));
  brightest_ =
      static_cast<float>(std::exp2(std::clamp(number_of(data, DCM_BitsStored).value_or(8), 1.0, 16.0)) - 1);
  if (!indexed) return;
  const std::vector<double> descriptor = numbers_of(data, DCM_RedPaletteColorLookupTableDescriptor);
  if (descriptor.size() != 3 || std::abs(descriptor[1]) > 65535) throw InputError(bad_palette);
  const double entries = descriptor[0] <= 0 ? descriptor[0] + 65536 : descriptor[0];
  first_index_ = static_cast<int>(descriptor[1]);
  std::array<std::vector<std::uint16_t>, 3> tables;
  std::uint16_t highest = 0;
  for (Uint16 c = 0; c < 3; ++c) {
    std::vector<std::uint16_t>& table = tables[c] = words_in(data, {0x0028, static_cast<Uint16>(0x1201 + c)});
    if (descriptor[2] == 8 && real(table.size()) < entries) {
      for (const std::uint16_t pair : std::exchange(table, {}))
        table.insert(table.end(),
                     {static_cast<std::uint16_t>(pair & 0xffU), static_cast<std::uint16_t>(pair >> 8U)});
    }
    if (table.empty())
      expand_segments(words_in(data, {0x0028, static_cast<Uint16>(0x1221 + c)}), 0, {}, table);
    if (table.empty()) throw InputError(bad_palette);
    highest = std::max(highest, std::ranges::max(table));
  }
  // Whatever the descriptor says, some writers fill only the low byte.
  for (std::size_t c = 0; c < 3; ++c) {
    for (const std::uint16_t entry : tables[c])
      palette_[c].push_back(static_cast<std::uint8_t>(highest > 255 ? entry >> 8U : entry));
  }
  format_.type = PixelType::uint8;
  format_.channels = palette_[0] == palette_[1] && palette_[0] == palette_[2] ? 1 : 3;
}

Image DicomColours::operator()(Image stored, const std::string& colours) const {
  if (stored.format.channels == 3 && colours.starts_with("YBR"))
    ybr_to_rgb(stored, colours.starts_with("YBR_PARTIAL"));
  if (stored.format.channels == 3 || (palette_[0].empty() && colours != "MONOCHROME1")) return stored;
  std::vector<float> values(format_.pixels());
  load_samples(stored.bytes.data(), stored.format.type, 1, values);
  Image image{format_, std::vector<std::uint8_t>(format_.bytes())};
  if (palette_[0].empty()) {
    for (float& value : values) value = brightest_ - value;
    store_samples(values, format_.type, image.bytes.data());
    return image;
  }
  for (int c = 0; c < format_.channels; ++c) {
    const auto last = static_cast<int>(palette_[c].size()) - 1;
    for (std::size_t i = 0; i < values.size(); ++i)
      image.bytes[i * format_.channels + c] =
          palette_[c][std::clamp(static_cast<int>(values[i]) - first_index_, 0, last)];
  }
  return image;
}

}  // namespace cavum
