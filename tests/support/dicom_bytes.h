#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace cavum {

/// Writes explicit little-endian DICOM by hand, so that tests owe nothing to the library that reads it.
class DicomBytes {
 public:
  template <class Value>
  static std::string raw(const std::vector<Value>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
  }

  DicomBytes& put(std::uint32_t tag, const std::string& type, std::string value) {
    if (value.size() % 2 == 1) value += type == "UI" || type == "OB" ? '\0' : ' ';
    const bool is_long = type == "OB" || type == "OW" || type == "SQ" || type == "UN";
    elements_[tag] =
        raw<std::uint16_t>({static_cast<std::uint16_t>(tag >> 16U), static_cast<std::uint16_t>(tag)}) + type +
        (is_long ? std::string(2, '\0') + raw<std::uint32_t>({static_cast<std::uint32_t>(value.size())})
                 : raw<std::uint16_t>({static_cast<std::uint16_t>(value.size())})) +
        value;
    return *this;
  }
  DicomBytes& doubles(std::uint32_t tag, const std::vector<double>& values) {
    return put(tag, "FD", raw(values));
  }
  DicomBytes& items(std::uint32_t tag, const std::vector<DicomBytes>& items) {
    std::string bytes;
    for (const DicomBytes& item : items)
      bytes.append(raw<std::uint32_t>({0xe000fffe, static_cast<std::uint32_t>(item.body().size())}))
          .append(item.body());
    return put(tag, "SQ", bytes);
  }
  DicomBytes& grey(std::uint16_t columns, std::uint16_t rows, std::uint16_t bits) {
    const std::map<std::uint32_t, std::uint16_t> counts{
        {0x00280002, 1}, {0x00280010, rows}, {0x00280011, columns}, {0x00280100, bits}, {0x00280101, bits}};
    for (const auto& [tag, count] : counts) put(tag, "US", raw<std::uint16_t>({count}));
    return put(0x00280004, "CS", "MONOCHROME2");
  }

  /// Compressed pixels, after an empty table of offsets.
  DicomBytes& fragments(const std::vector<std::string>& pieces) {
    std::string& bytes = elements_[0x7fe00010] =
        raw<std::uint32_t>({0x00107fe0, 0x424f, 0xffffffff, 0xe000fffe, 0});
    for (const std::string& piece : pieces)
      bytes.append(raw<std::uint32_t>({0xe000fffe, static_cast<std::uint32_t>(piece.size())})).append(piece);
    bytes += raw<std::uint32_t>({0xe0ddfffe, 0});
    return *this;
  }

  /// Of an ultrasound picture: x0, y0, x1 and y1. Format 1 is a B-scan, and 3 a spectrum.
  static DicomBytes region(const std::array<std::uint32_t, 4>& box, double pixel_cm,
                           std::uint16_t format = 1) {
    DicomBytes item;
    for (std::uint32_t i = 0; i < 4; ++i) item.put(0x00186018 + 2 * i, "UL", raw<std::uint32_t>({box.at(i)}));
    item.put(0x00186012, "US", raw<std::uint16_t>({format}))
        .put(0x00186014, "US", raw<std::uint16_t>({format}));
    for (const std::uint32_t unit : {0x00186024, 0x00186026}) item.put(unit, "US", raw<std::uint16_t>({3}));
    return item.doubles(0x0018602c, {pixel_cm}).doubles(0x0018602e, {pixel_cm});
  }
  /// Without its pixels.
  static DicomBytes ultrasound(std::uint16_t columns, std::uint16_t rows,
                               const std::vector<DicomBytes>& regions) {
    DicomBytes file;
    file.grey(columns, rows, 8)
        .put(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.3.1")
        .put(0x00080018, "UI", "1.2.3.4");
    file.put(0x00280102, "US", raw<std::uint16_t>({7})).put(0x00280103, "US", raw<std::uint16_t>({0}));
    return file.put(0x00080060, "CS", "US").items(0x00186011, regions);
  }

  std::string file(const std::string& coding = "1.2.840.10008.1.2.1") const {
    const std::string meta = DicomBytes().put(0x00020010, "UI", coding).body();
    return std::string(128, '\0') + "DICM" +
           DicomBytes()
               .put(0x00020000, "UL", raw<std::uint32_t>({static_cast<std::uint32_t>(meta.size())}))
               .body() +
           meta + body();
  }

 private:
  std::string body() const {
    std::string bytes;
    for (const auto& [tag, element] : elements_) bytes += element;
    return bytes;
  }

  std::map<std::uint32_t, std::string> elements_;
};

}  // namespace cavum
