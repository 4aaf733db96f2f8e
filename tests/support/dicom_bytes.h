#pragma once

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

  std::string file() const {
    const std::string meta = DicomBytes().put(0x00020010, "UI", "1.2.840.10008.1.2.1").body();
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
