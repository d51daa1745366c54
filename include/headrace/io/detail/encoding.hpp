/// From a file's bytes to UTF-8.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <deque>
#include <string>
#include <string_view>

#ifdef __GLIBC__
#include <iconv.h>
#endif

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

[[nodiscard]] inline bool is_utf8(std::string_view bytes) {
  int due = 0;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    if ((due > 0) != ((byte & 0xC0U) == 0x80U) || byte == 0xC0 || byte == 0xC1 || byte > 0xF4)
      return false;
    due = due > 0 ? due - 1 : byte >= 0xF0 ? 3 : byte >= 0xE0 ? 2 : byte >= 0xC0 ? 1 : 0;
  }
  return due == 0;
}

[[nodiscard]] inline std::string from_windows_1252(std::string_view bytes) {
  constexpr std::u32string_view upper =
      U"\u20AC\u0081\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\u008D\u017D"
      U"\u008F\u0090\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\u009D"
      U"\u017E\u0178";
  std::string text;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte);
  }
  return text;
}

[[nodiscard]] inline std::string from_named(std::string bytes, const std::string& encoding,
                                            std::string_view source) {
  if (encoding == "windows-1252") return from_windows_1252(bytes);
#ifdef __GLIBC__
  std::string text(3 * bytes.size(), '\0');
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) != -1) {
    char* in = bytes.data();
    char* out = text.data();
    std::size_t left = bytes.size();
    std::size_t room = text.size();
    iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    text.resize(text.size() - room);
    if (left == 0) return text;
  }
  constexpr const char* remedy = "Name its encoding as iconv does, or save it as UTF-8";
#else
  constexpr const char* remedy = "This system has no converter for that, so save it as UTF-8";
#endif
  headrace::detail::fail("{}: it cannot be read as '{}'. {}.", source, encoding, remedy);
}

struct Decoded {
  std::string text{};
  bool guessed = false;              ///< it is no Unicode, and was taken for Windows-1252
  std::deque<std::string> joined{};  ///< cells that are made of two
};

/// UTF-16 with no byte-order mark shows by its zeros.
[[nodiscard]] inline Decoded decode(std::string_view bytes, std::string_view source,
                                    const std::string& encoding) {
  constexpr std::size_t sample_size = 4096;  // bytes that are searched for the zeros of UTF-16
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  std::array<std::size_t, 2> zeros{};
  const std::size_t seen = std::min<std::size_t>(bytes.size(), sample_size);
  for (std::size_t i = 0; i < seen; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  Decoded found;
  if (marked || (std::max)(zeros[0], zeros[1]) > seen / 4) {
    if (bytes.size() % 2 != 0)
      headrace::detail::fail("{}: the UTF-16 text is cut off. Save it again.", source);
    found.text = from_utf16(bytes, marked ? bytes[0] == '\xFE' : zeros[0] > zeros[1]);
  } else if (!encoding.empty() && !bytes.starts_with("\xEF\xBB\xBF")) {
    found.text = from_named(std::string{bytes}, encoding, source);
  } else {
    found.guessed = !is_utf8(bytes);
    found.text = found.guessed ? from_windows_1252(bytes) : std::string{bytes};
  }
  if (found.text.starts_with("\xEF\xBB\xBF")) found.text.erase(0, 3);
  if (found.text.ends_with('\x1A')) found.text.pop_back();
  if (found.text.find('\0') != std::string::npos)
    headrace::detail::fail("{}: this is not text. Save it as CSV.", source);
  return found;
}

/// Western words have an accent here and there. Anything else read as Windows-1252 is a row of
/// them, or of signs.
[[nodiscard]] inline bool looks_western(std::string_view text) {
  int run = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0xC0 && (++run > 2 || byte == 0xC2 || byte == 0xCB || byte == 0xC6)) return false;
    if (byte < 0x80) run = 0;
  }
  return true;
}

}  // namespace headrace::io::detail
