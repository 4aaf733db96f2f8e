#include "file_probe.h"

#include <algorithm>

#include "cavum/core/text.h"
#include "recording_readers.h"

namespace cavum {
namespace {

constexpr std::string_view workbook_mark = "PK\3\4";

template <class Value, class Read>
const Value& once(std::optional<Value>& value, const Read& read) {
  if (!value) value = read();
  return *value;
}

std::filesystem::file_type file_type_of(const Path& path) {
  std::error_code ignored;
  return std::filesystem::status(path, ignored).type();
}

}  // namespace

FileProbe::FileProbe(Path path, std::span<const Column> columns)
    : path_(std::move(path)), columns_(columns), type_(file_type_of(path_)) {}

bool FileProbe::has_extension(std::initializer_list<std::string_view> extensions) const {
  return std::ranges::count(extensions, extension_of(path_)) > 0;
}

bool FileProbe::starts_with(std::string_view bytes) const {
  const auto read = [&] {
    std::string start(16, '\0');
    about(path_.string(), [&] { open_for_reading(path_).read(start.data(), std::ssize(start)); });
    return start;
  };
  return once(start_, read).starts_with(bytes);
}

const std::string& FileProbe::text() const {
  return once(text_, [&] {
    try {
      return starts_with(workbook_mark) ? std::string() : decode_text(read_bytes(path_));
    } catch (const InputError&) {
      return std::string();  // whoever reads it names the cause
    }
  });
}

const TableGlance& FileProbe::table() const {
  return once(table_, [&] {
    try {
      return starts_with(workbook_mark) ? glance_at_workbook(read_bytes(path_), columns_)
                                        : glance_at_text(text(), columns_);
    } catch (const InputError&) {
      return TableGlance{};
    }
  });
}

const std::vector<Path>& FileProbe::images() const {
  return once(images_, [&] { return pictures_in(path_); });
}

std::size_t FileProbe::dicom_frames() const {
  return once(dicom_frames_, [&] { return dicom_picture_frames(path_); });
}

}  // namespace cavum
