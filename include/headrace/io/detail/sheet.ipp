/// The definitions of `io/sheet.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <headrace/io/detail/time_headers.hpp>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/path_text.hpp>
#include <headrace/io/detail/other_formats.hpp>
#include <headrace/io/detail/rdf.hpp>
#include <headrace/io/detail/sheet_text.hpp>
#include <headrace/io/detail/skipped.hpp>
#include <headrace/io/detail/stated_units.hpp>
#include <headrace/io/sheet.hpp>

namespace headrace::io {

HEADRACE_INLINE bool same_name(std::string_view a, std::string_view b) {
  const auto plain = [](char c) {
    return c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
  };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](char x, char y) { return plain(x) == plain(y); });
}

HEADRACE_INLINE Sheet::Sheet(std::string_view bytes, std::string source, ReadOptions options)
    : source_{std::move(source)}, options_{std::move(options)} {
  if (bytes.size() > max_file_size)
    detail::fail("{}: {} bytes is more than the limit of {}. Split the file.", source_,
                 bytes.size(), max_file_size);
  if (options_.header_line < 0 ||
      (options_.decimal.value_or('.') != '.' && options_.decimal != ','))
    detail::fail(
        "{}: header_line is negative, or the decimal mark is neither '.' nor ','. Correct the "
        "options.",
        source_);
  constexpr Interval first_years{1000, 9000};
  if (!first_years.contains(options_.first_year.value_or(first_years.lower)))
    detail::fail("{}: first_year is {}. Give it with four digits.", source_, *options_.first_year);
  const auto text = std::make_shared<detail::SheetText>();
  text_ = text;
  find_table(bytes, *text);
  name_columns(*text);
  text->clocks.resize(columns_.size());
  for (std::size_t i = 0; i + 1 < columns_.size(); ++i)
    text->clocks[i] =
        detail::join_clock(text->layout.rows, i, columns_[i + 1].name, text->decoded->joined);
  for (const detail::Record& row : text->layout.rows) {
    for (const std::string_view cell : row.cells) text->marks.note(cell);
  }
  for (const Key& key : options_.where) {
    if (has(key.column)) text->layout.rows = rows_with(key);
  }
  put_in_order(*text);
}

HEADRACE_INLINE void Sheet::find_table(std::string_view bytes, detail::SheetText& text) const {
  detail::refuse_binary(bytes, source_);
  text.decoded =
      std::make_shared<detail::Decoded>(detail::decode(bytes, source_, options_.encoding));
  std::string& all = text.decoded->text;
  detail::refuse_markup(all, source_);
  text.is_rdf = detail::RdfReader::is_rdf(all);
  if (text.is_rdf) {
    text.layout = detail::RdfReader::read(all, source_, text.decoded->joined, text.skipped);
    return;
  }
  const std::string whole = all;  // splitting it undoes quotes in place
  text.layout = detail::LayoutFinder::find(all, source_, options_);
  if (text.layout.rows.empty())
    detail::fail("{}: there are no rows. Give a header, and rows under it.", source_);
  text.skipped = detail::skipped_lines(whole, text.layout, options_);
}

HEADRACE_INLINE std::vector<SkippedLine> Sheet::skipped() const {
  std::vector<SkippedLine> all = text_->skipped;
  std::sort(all.begin(), all.end(),
            [](const SkippedLine& a, const SkippedLine& b) { return a.line < b.line; });
  return all;
}

HEADRACE_INLINE std::vector<std::string> Sheet::keys(std::string_view column) const {
  const int index = find(column);
  std::vector<std::string> all;
  std::set<std::string_view> seen;
  for (const detail::Record& row : text_->layout.rows) {
    if (seen.insert(row[index]).second) all.emplace_back(row[index]);
  }
  return all;
}

HEADRACE_INLINE Sheet Sheet::where(std::string_view column, std::string_view value) const {
  const detail::Layout& own = text_->layout;
  const auto text = std::make_shared<detail::SheetText>(
      detail::SheetText{text_->decoded,
                        {own.groups, own.header, own.units,
                         rows_with({std::string{column}, std::string{value}}), own.delimiter},
                        text_->marks,
                        text_->skipped,
                        text_->clocks,
                        text_->descriptions,
                        text_->is_rdf});
  Sheet part = *this;
  part.text_ = text;
  part.put_in_order(*text);
  return part;
}

HEADRACE_INLINE std::string Sheet::some_keys(int column) const {
  constexpr std::size_t most_shown = 6;
  std::set<std::string_view> seen;
  std::string list;
  for (const detail::Record& row : text_->layout.rows) {
    if (!seen.insert(row[column]).second) continue;
    if (seen.size() > most_shown) return list + ", ...";
    list +=
        fmt::format("{}{}", list.empty() ? "" : ", ", row[column].substr(0, detail::quoted_length));
  }
  return list;
}

HEADRACE_INLINE std::vector<detail::Record> Sheet::rows_with(const Key& key) const {
  const int column = find(key.column);
  std::vector<detail::Record> found;
  for (const detail::Record& row : text_->layout.rows) {
    if (row[column].empty())
      detail::fail("{}:{}: {} is empty, so the row belongs to no key. Give each row one.", source_,
                   row.line, columns_[column].name);
    if (same_name(row[column], key.value)) found.push_back(row);
  }
  if (found.empty())
    detail::fail("{}: no row has '{}' as its {}. Give one of: {}.", source_, key.value,
                 columns_[column].name, some_keys(column));
  return found;
}

HEADRACE_INLINE void Sheet::refuse_long_table(int column) const {
  std::set<std::string_view> seen;
  const std::vector<detail::Record>& all = text_->layout.rows;
  const auto repeats = std::count_if(all.begin(), all.end(), [&](const detail::Record& row) {
    return !row[column].empty() && !seen.insert(row[column]).second;
  });
  if (const int key = repeats > 0 ? detail::key_column(text_->layout, column) : -1; key >= 0)
    refuse_keys(key);
}

HEADRACE_INLINE void Sheet::refuse_keys(int column) const {
  if (detail::has_word(columns_[column].name, "|interval|period|quarter|") &&
      detail::is_value(text_->layout.rows[0][column]))
    detail::fail(
        "{}: {} numbers the parts of a day or an hour, which is not read as a time. Give each row "
        "its own time of day.",
        header_place(), columns_[column].name);
  detail::fail(
      "{}: this table has rows for each {} ({}). Pick one, with where() or the option where "
      "(--where "
      "'{}={}').",
      header_place(), columns_[column].name, some_keys(column), columns_[column].name,
      text_->layout.rows[0][column].substr(0, detail::quoted_length));
}

HEADRACE_INLINE int Sheet::rows() const {
  return text_ ? static_cast<int>(text_->layout.rows.size()) : 0;
}

HEADRACE_INLINE std::string Sheet::place(int row) const {
  if (row < 0 || row >= rows())
    detail::fail("{}: there is no row {}. Use one from 0 to {}.", source_, row, rows() - 1);
  return fmt::format("{}:{}", source_, text_->layout.rows[row].line);
}

HEADRACE_INLINE bool Sheet::has_numbers(const Column& column) const {
  const int index = index_of(column);
  return std::any_of(text_->layout.rows.begin(), text_->layout.rows.end(),
                     [&](const detail::Record& row) { return detail::is_value(row[index]); });
}

HEADRACE_INLINE const Column& Sheet::column_at(int position) const {
  if (position < 1 || std::cmp_greater(position, columns_.size()))
    detail::fail("{}: there is no column {}. Use one from 1 to {}.", header_place(), position,
                 columns_.size());
  return columns_[position - 1];
}

HEADRACE_INLINE int Sheet::find(std::string_view name) const {
  constexpr std::size_t longest_list = 300;  // characters
  const std::vector<int> found = matches(name);
  if (found.size() == 1) return found[0];
  if (found.size() > 1)
    detail::fail("{}: columns {} and {} are both called '{}'. Rename one, or ask by position.",
                 header_place(), found[0] + 1, found[1] + 1, name);
  std::string all;
  for (const Column& column : columns_)
    all += all.size() < longest_list && !column.name.empty()
               ? (all.empty() ? "" : ", ") + column.name.substr(0, detail::quoted_length)
               : "";
  detail::fail(
      "{}: no column is called '{}'. Add it, or say which of these it is with the option aliases "
      "(--column): {}. Or give the option header_line (--header-line).",
      header_place(), name, all);
}

HEADRACE_INLINE std::vector<std::string> Sheet::text(std::string_view name) const {
  std::vector<std::string> all;
  for (const std::string_view cell : cells(find(name))) {
    if (text_->decoded->guessed && !detail::looks_western(cell)) {
      detail::fail(
          "{}: {} is in an unknown code page. Name it with the option encoding (--encoding), or "
          "save the file as UTF-8.",
          place(static_cast<int>(all.size())), name);
    }
    all.emplace_back(cell);
  }
  return all;
}

HEADRACE_INLINE std::string Sheet::header_place() const {
  return fmt::format(
      "{}:{}", source_,
      text_->layout.header.cells.empty() ? text_->layout.rows[0].line : text_->layout.header.line);
}

HEADRACE_INLINE void Sheet::name_columns(detail::SheetText& text) {
  const bool headed = !text_->layout.header.cells.empty();
  for (std::size_t i = 0; i < (headed ? text_->layout.header : text_->layout.rows[0]).cells.size();
       ++i) {
    Column& column = columns_.emplace_back(detail::split_unit(text_->layout.header[i]));
    column.position = static_cast<int>(i) + 1;
    if (!headed) column.name = std::to_string(i + 1);
    if (column.unit.empty()) column.unit = text_->layout.units[i];
    // A unit may also stand in a row above the names.
    const std::string_view above =
        text_->layout.groups.line + 1 == text_->layout.header.line ? text_->layout.groups[i] : "";
    if (column.unit.empty() && !above.empty() && detail::find_unit(above) != nullptr)
      column.unit = above;
    while (column.name.size() > 1 && column.name.ends_with('*')) column.name.pop_back();
    const std::optional<Column> described =
        detail::described_in(text.skipped, text.layout.header[i]);
    text.descriptions.push_back(described ? described->name : "");
    if (described && column.unit.empty()) column.unit = described->unit;
  }
  for (const Column& given : options_.units) {
    for (const int i : matches(given.name)) columns_[i].unit = given.unit;
  }
}

HEADRACE_INLINE void Sheet::measure_columns() {
  extents_.assign(columns_.size(), 0);
  for (const detail::Record& row : text_->layout.rows) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (i >= columns_.size() && detail::is_value(row.cells[i])) {
        detail::fail(
            "{}:{}: {} cells under a header of {}. Name every column, and quote numbers that have "
            "a comma in them.",
            source_, row.line, row.cells.size(), columns_.size());
      }
      if (i < columns_.size() && !row.cells[i].empty())
        extents_[i] = static_cast<int>(&row - text_->layout.rows.data()) + 1;
    }
  }
}

HEADRACE_INLINE std::vector<int> Sheet::matches(std::string_view name) const {
  for (const Alias& alias : options_.aliases) {
    if (!same_name(alias.name, name)) continue;
    if (std::vector<int> found = called(alias.column); !found.empty()) return found;
  }
  return called(name);
}

HEADRACE_INLINE std::vector<int> Sheet::called(std::string_view name) const {
  while (name.size() > 1 && name.ends_with('*')) name.remove_suffix(1);
  std::vector<int> found;
  std::string_view group;
  for (int i = 0; i < std::ssize(columns_); ++i) {
    if (!text_->layout.groups[i].empty()) group = text_->layout.groups[i];
    const bool in_group = name.size() > group.size() && !group.empty() &&
                          same_name(name, fmt::format("{} {}", group, columns_[i].name));
    if (!name.empty() &&
        (same_name(columns_[i].name, name) || same_name(text_->layout.header[i], name) || in_group))
      found.push_back(i);
  }
  if (!found.empty() || name.empty()) return found;
  for (int i = 0; i < std::ssize(columns_); ++i) {
    const auto with = [&](std::string_view tail) {  // as in "flow in m3/s"
      return !columns_[i].unit.empty() &&
             same_name(columns_[i].name, fmt::format("{} {}", name, tail));
    };
    if (same_name(text_->descriptions[i], name) || with("in") || with("/")) found.push_back(i);
  }
  return found;
}

HEADRACE_INLINE int Sheet::index_of(const Column& column) const {
  return column.position != 0 ? column_at(column.position).position - 1 : find(column.name);
}

HEADRACE_INLINE Sheet::Cells Sheet::cells(int column) const {
  if (!text_->disorder.empty()) {
    for (int i = 0; i < std::ssize(columns_); ++i) {
      if (detail::is_plainly_time(text_->layout.rows[0][i])) refuse_long_table(i);
    }
    throw Error{text_->disorder};
  }
  int length = extents_[column];
  for (const int way : {-1, 1}) {
    for (int i = column + way;
         length < rows() && i >= 0 && i < std::ssize(columns_) && !columns_[i].name.empty();
         i += way)
      length = (std::max)(length, extents_[i]);
  }
  const bool whole =
      extents_[column] > 0 && length < rows() &&
      std::any_of(
          columns_.begin(), columns_.end(), [](const Column& each) { return each.name.empty(); });
  Cells all(whole ? length : rows());
  for (std::size_t row = 0; row < all.size(); ++row) all[row] = text_->layout.rows[row][column];
  return all;
}

HEADRACE_INLINE void Sheet::refuse(int row, std::string_view column, std::string_view cell,
                                   std::string_view wanted) const {
  detail::fail("{}: {} is {}. Give {}.", place(row), column,
               cell.empty() ? "empty" : fmt::format("'{}'", cell.substr(0, detail::quoted_length)),
               wanted);
}

HEADRACE_INLINE Sheet read_csv(const std::filesystem::path& path, const ReadOptions& options) {
  return {read_file(path), headrace::detail::path_text(path), options};
}

}  // namespace headrace::io
