/// From a file's bytes to UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <headrace/core/error.hpp>

namespace headrace::io::detail {

inline void append_utf8(std::string& text, char32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const char32_t lead = tail == 0 ? 0 : (0xFF80U >> tail) & 0xFFU;
  text += static_cast<char>(lead | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i)
    text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

[[nodiscard]] inline std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) -> char32_t {
    return static_cast<unsigned char>(bytes[big_endian ? i : i + 1]) * 256U +
           static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if (code >= 0xD800 && code < 0xDC00 && i + 3 < bytes.size()) {
      i += 2;
      code = 0x10000 + ((code - 0xD800) << 10) + (unit(i) & 0x3FFU);
    }
    append_utf8(text, code);
  }
  return text;
}

/// Honours a byte-order mark. Without one the bytes pass unchanged.
[[nodiscard]] inline std::string decode(std::string_view bytes, std::string_view source) {
  std::string text;
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    if (bytes.size() % 2 != 0)
      headrace::detail::fail("{}: the UTF-16 text is cut off. Save it again.", source);
    text = from_utf16(bytes.substr(2), bytes[0] == '\xFE');
  } else {
    text = bytes.substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  }
  if (text.find('\0') != std::string::npos) {
    headrace::detail::fail(
        "{}: this is not text, or is UTF-16 with no byte-order mark. Save it as CSV in UTF-8.",
        source);
  }
  return text;
}

}  // namespace headrace::io::detail
