/// Splits delimited text into records, with the quoting of RFC 4180.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::io::detail {

struct Record {
  int line = 0;  ///< where it starts, from 1
  std::vector<std::string> cells{};
};

/// Without the spaces, tabs and no-break spaces at its ends.
[[nodiscard]] inline std::string_view trim(std::string_view text) {
  for (std::size_t before = std::string_view::npos; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\xC2\xA0"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

[[nodiscard]] inline std::string lower_case(std::string_view text) {
  std::string lower{text};
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

class RecordReader {
 public:
  RecordReader(std::string_view text, std::string_view source) : text_{text}, source_{source} {}

  /// All records but the blank ones and the `#` lines above the header. The header sets the
  /// delimiter: a comma, a semicolon or a tab.
  [[nodiscard]] std::vector<Record> read() && {
    std::vector<Record> records;
    while (!text_.empty()) {
      if (records.empty()) {
        const std::string_view line = text_.substr(0, text_.find_first_of("\r\n"));
        if (line.starts_with('#')) text_.remove_prefix(line.size());
        delimiter_ = delimiter_of(line);
      }
      Record record{line_};
      do {
        record.cells.push_back(cell());
      } while (take(delimiter_));
      take('\r');
      take('\n');
      ++line_;
      while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
      if (!record.cells.empty()) records.push_back(std::move(record));
    }
    return records;
  }

 private:
  [[nodiscard]] static char delimiter_of(std::string_view line) {
    char best = ',';
    std::ptrdiff_t most = 0;
    for (const char candidate : {'\t', ';', ','}) {
      bool quoted = false;
      const std::ptrdiff_t count = std::count_if(line.begin(), line.end(), [&](char c) {
        quoted = quoted != (c == '"');
        return !quoted && c == candidate;
      });
      if (count > most) best = candidate;
      most = std::max(most, count);
    }
    return best;
  }

  bool take(char c) {
    if (!text_.starts_with(c)) return false;
    text_.remove_prefix(1);
    return true;
  }

  [[nodiscard]] std::string cell() {
    while (take(' ')) continue;
    const bool is_quoted = take('"');
    const std::string inside = is_quoted ? quoted() : std::string{};
    const std::string ends{delimiter_, '\r', '\n'};
    const std::string_view rest = text_.substr(0, text_.find_first_of(ends));
    text_.remove_prefix(rest.size());
    if (is_quoted && !trim(rest).empty()) {
      headrace::detail::fail(
          "{}:{}: text follows a closing quote. Double each quote within a cell.", source_, line_);
    }
    return std::string{trim(is_quoted ? inside : rest)};
  }

  [[nodiscard]] std::string quoted() {
    std::string inside;
    for (;;) {
      const std::size_t end = text_.find('"');
      if (end == std::string_view::npos) {
        headrace::detail::fail("{}:{}: a quote is never closed. Close it, or take it out.", source_,
                               line_);
      }
      inside += text_.substr(0, end);
      text_.remove_prefix(end + 1);
      if (!take('"')) break;
      inside += '"';
    }
    line_ += static_cast<int>(std::count(inside.begin(), inside.end(), '\n'));
    return inside;
  }

  std::string_view text_;
  std::string_view source_;
  char delimiter_ = ',';
  int line_ = 1;
};

}  // namespace headrace::io::detail
