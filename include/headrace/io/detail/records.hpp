/// Splits delimited text into records, with the quoting of RFC 4180.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::io::detail {

/// The characters of a cell that a message quotes.
inline constexpr std::size_t quoted_length = 60;
/// A longer text is prose, and no name.
inline constexpr std::size_t longest_name = 200;

/// The longest line, in bytes, and the most cells in one.
inline constexpr std::size_t max_line = std::size_t{1} << 20;
inline constexpr std::size_t max_cells = 20'000;

struct Record {
  int line = 0;  ///< from 1
  const char* start = nullptr;
  std::vector<std::string_view> cells{};  ///< without the empty ones at the end
  bool after_blank = false;               ///< a line with nothing in it, or a rule, comes before it
  int last_line = 0;                      ///< a quoted cell may take several
  bool padded = false;                    ///< it ends in a delimiter or an empty cell

  [[nodiscard]] std::string_view operator[](std::size_t i) const {
    return i < cells.size() ? cells[i] : std::string_view{};
  }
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

/// Besides a real delimiter: columns that are set off by spaces, and the same where single spaces
/// join words. And none at all.
inline constexpr char spaces = ' ';
inline constexpr char wide_spaces = '\1';
inline constexpr char one_column = '\2';

/// Cells are views of the text, in which doubled quotes are undone.
class RecordReader {
 public:
  RecordReader(std::string& text, std::string_view source, char delimiter)
      : at_{text.data()}, end_{text.data() + text.size()}, source_{source}, delimiter_{delimiter} {}

  /// Up to `most` records, without blank lines and those that start with `#`.
  [[nodiscard]] std::vector<Record> read(std::size_t most) && {
    std::vector<Record> records;
    bool blank = false;
    for (; at_ != end_ && records.size() < most; ++line_) {
      Record record{line_, at_, {}, blank};
      stop_ = line_end(at_);
      const std::string_view line = trim({at_, stop_});
      if (line.starts_with("\"#") || (line.starts_with('#') && !is_sheet_error(line))) at_ = stop_;
      delimiter_ == spaces || delimiter_ == wide_spaces ? split_at_spaces(record) : split(record);
      record.last_line = line_;
      record.padded = (stop_ != record.start && stop_[-1] == delimiter_) ||
                      (!record.cells.empty() && record.cells.back().empty());
      while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
      blank = record.cells.empty() && (blank || line.find('#') > 1);
      if (!record.cells.empty()) records.push_back(std::move(record));
      at_ = stop_;
      for (const char end : {'\r', '\n'}) at_ += at_ != end_ && *at_ == end ? 1 : 0;
    }
    return records;
  }

 private:
  /// Also the hashes that stand for a value too wide for its column.
  [[nodiscard]] bool is_sheet_error(std::string_view line) const {
    constexpr std::size_t overflow_hashes = 5;
    const std::size_t hashes = line.find_first_not_of('#');
    if (hashes >= overflow_hashes && hashes < line.size() - 1 && line[hashes] == delimiter_ &&
        delimiter_ != spaces && line.find_first_of("0123456789") != std::string_view::npos)
      return true;
    return line.starts_with("#N/A") || line.starts_with("#DIV/0") || line.starts_with("#REF!") ||
           line.starts_with("#VALUE!") || line.starts_with("#NUM!") || line.starts_with("#NAME?");
  }

  [[nodiscard]] char* line_end(char* from) const {
    char* const limit = from + std::min<std::size_t>(end_ - from, max_line + 1);
    char* const found = std::find_if(from, limit, [](char c) { return c == '\r' || c == '\n'; });
    if (std::cmp_greater(found - from, max_line))
      headrace::detail::fail(
          "{}:{}: the line is longer than the limit of {} bytes. Check that this is a table.",
          source_, line_, max_line);
    return found;
  }

  void add(Record& record, std::string_view cell) const {
    if (record.cells.size() == max_cells)
      headrace::detail::fail(
          "{}:{}: the line has more than the limit of {} cells. Split the table.", source_, line_,
          max_cells);
    record.cells.push_back(trim(cell));
  }

  void split(Record& record) {
    for (; at_ < stop_; ++at_) {
      while (at_ != stop_ && *at_ == ' ') ++at_;
      if (const std::optional<std::string_view> inside = quoted()) {
        add(record, *inside);
      } else {
        char* const first = std::exchange(at_, std::find(at_, stop_, delimiter_));
        add(record, {first, at_});
      }
      if (at_ == stop_) break;
    }
  }

  /// A quote that does not close at the end of a cell is plain text, as in a title.
  [[nodiscard]] std::optional<std::string_view> quoted() {
    if (at_ == stop_ || *at_ != '"') return std::nullopt;
    char* const limit = at_ + std::min<std::size_t>(end_ - at_, max_line);
    char* close = std::find(at_ + 1, limit, '"');
    while (close != limit && close + 1 != limit && close[1] == '"')
      close = std::find(close + 2, limit, '"');
    if (close == limit) return std::nullopt;
    char* after = close + 1;
    while (after != end_ && *after == ' ' && delimiter_ != spaces && delimiter_ != wide_spaces)
      ++after;
    if (after != end_ && *after != delimiter_ && *after != ' ' && *after != '\r' && *after != '\n')
      return std::nullopt;
    char* out = at_;
    for (const char* in = at_ + 1; in != close; in += *in == '"' ? 2 : 1) {
      line_ += *in == '\n' ? 1 : 0;
      *out++ = *in;
    }
    if (after > stop_) stop_ = line_end(after);
    return std::string_view{std::exchange(at_, after), out};
  }

  /// A unit in brackets belongs to the word before it, and a clock time to its date.
  [[nodiscard]] bool joins(std::string_view last, std::string_view next) const {
    if (next.data() != last.data() + last.size() + 1) return false;
    const auto count = [&](std::string_view any) {
      return std::count_if(last.begin(), last.end(),
                           [&](char c) { return any.find(c) != std::string_view::npos; });
    };
    const auto digit = [](std::string_view text) { return text.find_first_of("0123456789") < 2; };
    if (next.starts_with('[') || next.starts_with('(') || count("[(") > count("])")) return true;
    if (digit(last) &&
        (count(":") > 0 ? lower_case(next) == "am" || lower_case(next) == "pm" || next == "UTC"
                        : digit(next) && next.find(':') < 3))
      return true;
    return delimiter_ == wide_spaces && !digit(last) && !digit(next);
  }

  void split_at_spaces(Record& record) {
    const auto blank = [](char c) { return c == ' ' || c == '\t'; };
    while ((at_ = std::find_if_not(at_, stop_, blank)) != stop_) {
      if (const std::optional<std::string_view> inside = quoted()) {
        add(record, *inside);
        continue;
      }
      char* const first = std::exchange(at_, std::find_if(at_, stop_, blank));
      if (!record.cells.empty() && !record.cells.back().empty() &&
          record.cells.back().size() < longest_name && joins(record.cells.back(), {first, at_})) {
        record.cells.back() = {record.cells.back().data(), at_};
      } else {
        add(record, {first, at_});
      }
    }
  }

  char* at_;
  char* stop_ = nullptr;  ///< the end of the line at hand
  char* end_;
  std::string_view source_;
  char delimiter_;
  int line_ = 1;
};

}  // namespace headrace::io::detail
