/// The definitions of `io/sheet.hpp`.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/io/detail/encoding.hpp>
#include <headrace/io/detail/layout.hpp>
#include <headrace/io/detail/row_order.hpp>
#include <headrace/io/sheet.hpp>

namespace headrace::io {
namespace detail {

/// A file's text, and the cells that were found in it. They are views of that text.
struct SheetText {
  Decoded decoded{};
  Layout layout{};
  Marks marks{};
};

}  // namespace detail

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
  const auto text = std::make_shared<detail::SheetText>();
  text_ = text;
  text->decoded = detail::decode(bytes, source_, options_.encoding);
  text->layout = detail::LayoutFinder::find(text->decoded.text, source_, options_);
  if (text->layout.rows.empty())
    detail::fail("{}: there are no rows. Give a header, and rows under it.", source_);
  name_columns();
  detail::RowOrder order{text->layout.rows, columns_, source_};
  order.join_clocks(text->decoded.joined);
  if (!options_.keep_order) order.settle(options_.date_order);
  measure_columns();
  for (const detail::Record& row : text->layout.rows) {
    for (const std::string_view cell : row.cells) text->marks.note(cell);
  }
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
  const Cells all = cells(index_of(column));
  return std::any_of(all.begin(), all.end(), detail::is_value);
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
      "{}: no column is called '{}'. Add it, rename one of: {}; or give the option header_line "
      "(--header-line).",
      header_place(), name, all);
}

HEADRACE_INLINE std::vector<std::string> Sheet::text(std::string_view name) const {
  std::vector<std::string> all;
  for (const std::string_view cell : cells(find(name))) {
    if (text_->decoded.guessed && !detail::looks_western(cell)) {
      detail::fail(
          "{}: {} is in an unknown code page. Name it with the option encoding (--encoding), or "
          "save the file as UTF-8.",
          place(static_cast<int>(all.size())), name);
    }
    all.emplace_back(cell);
  }
  return all;
}

HEADRACE_INLINE std::vector<double> Sheet::numbers(const Column& column, Gaps gaps) const {
  return numbers(column, cells(index_of(column)), gaps);
}

HEADRACE_INLINE std::vector<std::chrono::sys_seconds> Sheet::times(std::string_view name) const {
  const int column = time_column(name);
  const std::vector<std::string_view> all = cells(column);
  const Times values = detail::read_times(all, date_order(column, all));
  const int count = static_cast<int>(values.size());
  if (values.size() < all.size())
    refuse(count, name, all[count], "a time such as 2021-05-03T07:00Z");
  for (int row = 1; row < count; ++row) {
    if (values[row] <= values[row - 1])
      refuse(row, name, all[row], "each time once, in order. Where clocks change, give offsets");
  }
  return values;
}

HEADRACE_INLINE Timeline Sheet::timeline(std::string_view name,
                                         Timeline::Duration lone_step) const {
  const Times starts = times(name);
  if (starts.size() == 1) return {1, lone_step};
  if (detail::is_monthly(starts)) {
    std::vector<Timeline::Duration> months;
    months.reserve(starts.size());
    for (const auto start : starts) {
      const std::chrono::year_month_day day{std::chrono::floor<std::chrono::days>(start)};
      months.emplace_back(std::chrono::days{
          static_cast<unsigned>((day.year() / day.month() / std::chrono::last).day())});
    }
    return Timeline{months};
  }
  if (const int row = detail::first_uneven(starts); std::cmp_less(row, starts.size())) {
    detail::fail(
        "{}: this row comes {} s after the one before, but the first step lasts {} s. Fill the "
        "gap, or where clocks change, give offsets.",
        place(row), (starts[row] - starts[row - 1]).count(), (starts[1] - starts[0]).count());
  }
  return {starts.size(), starts[1] - starts[0]};
}

HEADRACE_INLINE std::string Sheet::header_place() const {
  return fmt::format(
      "{}:{}", source_,
      text_->layout.header.cells.empty() ? text_->layout.rows[0].line : text_->layout.header.line);
}

HEADRACE_INLINE void Sheet::name_columns() {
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
    for (const Column& given : options_.units) {
      if (same_name(given.name, column.name)) column.unit = given.unit;
    }
  }
  extents_.resize(columns_.size());
}

HEADRACE_INLINE void Sheet::measure_columns() {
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
  return found;
}

HEADRACE_INLINE int Sheet::index_of(const Column& column) const {
  return column.position != 0 ? column_at(column.position).position - 1 : find(column.name);
}

HEADRACE_INLINE Sheet::Cells Sheet::cells(int column) const {
  int length = extents_[column];
  for (const int way : {-1, 1}) {
    for (int i = column + way;
         length < rows() && i >= 0 && i < std::ssize(columns_) && !columns_[i].name.empty();
         i += way)
      length = std::max(length, extents_[i]);
  }
  const bool whole =
      extents_[column] > 0 && length < rows() &&
      std::any_of(
          columns_.begin(), columns_.end(), [](const Column& each) { return each.name.empty(); });
  Cells all(whole ? length : rows());
  for (std::size_t row = 0; row < all.size(); ++row) all[row] = text_->layout.rows[row][column];
  return all;
}

HEADRACE_INLINE double Sheet::factor_for(const Column& column) const {
  const int index = index_of(column);
  const Column& own = columns_[index];
  if (own.unit.empty() || column.unit.empty()) return 1;
  if (const std::optional<double> factor = conversion(own.unit, column.unit)) return *factor;
  if (same_name(text_->layout.header[index], column.name) &&
      own.name != text_->layout.header[index] && !column.name.ends_with(']') &&
      !column.name.ends_with(')'))
    return 1;  // what looked like a unit is part of the name
  detail::fail(
      "{}: {} is in '{}', which cannot be converted to {}. Give it in that unit, or say its unit "
      "with the option units (--unit).",
      header_place(), own.name, own.unit, column.unit);
}

HEADRACE_INLINE std::vector<double> Sheet::numbers(const Column& column, const Cells& all,
                                                   Gaps gaps) const {
  const double factor = factor_for(column);
  const std::string& name = columns_[index_of(column)].name;
  detail::Marks own;
  for (const std::string_view cell : all) own.note(cell);
  std::optional<char> decimal = options_.decimal ? options_.decimal
                                : own.decimal()  ? own.decimal()
                                                 : text_->marks.decimal();
  if (!decimal && (text_->layout.delimiter == ',' || own.point)) decimal = '.';
  std::vector<double> values;
  values.reserve(all.size());
  for (const std::string_view cell : all) {
    const int row = static_cast<int>(values.size());
    const std::optional<double> value = cell.empty() && gaps == Gaps::allow
                                            ? headrace::detail::unknown
                                            : detail::parse_number(cell, decimal.value_or('.'));
    if (!value)
      refuse(
          row, name, cell,
          decimal == ',' ? "a finite number, such as 1234,5" : "a finite number, such as 1234.5");
    if (!decimal && !cell.empty() && value != detail::parse_number(cell, ',')) {
      refuse(row, name, cell,
             "the option decimal (--decimal), as its mark could set off thousands or decimals");
    }
    const bool coded = std::count(options_.missing.begin(), options_.missing.end(), *value) > 0;
    if (coded && gaps == Gaps::refuse)
      refuse(row, name, cell,
             "a value in place of this code for a gap, or take the code out of the option missing");
    values.push_back(coded ? headrace::detail::unknown : *value * factor);
  }
  return values;
}

HEADRACE_INLINE std::vector<std::vector<double>> Sheet::table(
    const std::vector<Column>& wanted) const {
  int length = 0;
  for (const Column& column : wanted) length = std::max(length, extents_[index_of(column)]);
  std::vector<std::vector<double>> values;
  for (const Column& column : wanted) {
    Cells all = cells(index_of(column));
    all.resize(length);
    values.push_back(numbers(column, all, Gaps::refuse));
  }
  const std::vector<double>& x = values[0];
  for (int row = 1, start = 0; row < length; ++row) {
    if (values.size() == 3 && values[2][row] != values[2][row - 1]) start = row;
    if (row == start || (x[row] - x[row - 1]) * (x[start + 1] - x[start]) > 0) continue;
    detail::fail("{}: {} {} {}. {}", place(row), columns_[index_of(wanted[0])].name,
                 x[row] == x[row - 1] ? "repeats" : "is out of order at",
                 text_->layout.rows[row][index_of(wanted[0])],
                 x[row] == x[row - 1] ? "Keep one of the two rows." : "Sort the rows by it.");
  }
  return values;
}

HEADRACE_INLINE int Sheet::time_column(std::string_view name) const {
  std::vector<int> found;
  for (int i = 0; i < std::ssize(columns_); ++i) {
    if (detail::is_plainly_time(text_->layout.rows[0][i])) found.push_back(i);
  }
  const int named = found.size() == 1 && !has(name) ? found[0] : find(name);
  const std::string_view cell = text_->layout.rows[0][named];
  const bool joined = named > 0 && !cell.empty() && !detail::is_time(cell) &&
                      text_->layout.rows[0][named - 1].ends_with(cell);
  return joined ? named - 1 : named;
}

HEADRACE_INLINE DateOrder Sheet::date_order(int column, const Cells& all) const {
  if (options_.date_order != DateOrder::unknown) return options_.date_order;
  const auto [order, row] = detail::find_date_order(all);
  if (order != DateOrder::unknown) return order;
  refuse(row, columns_[column].name, all[row],
         "the option date_order (--date-order), as the day or the month could be first");
}

HEADRACE_INLINE void Sheet::refuse(int row, std::string_view column, std::string_view cell,
                                   std::string_view wanted) const {
  detail::fail("{}: {} is {}. Give {}.", place(row), column,
               cell.empty() ? "empty" : fmt::format("'{}'", cell.substr(0, detail::quoted_length)),
               wanted);
}

HEADRACE_INLINE Sheet read_csv(const std::filesystem::path& path, const ReadOptions& options) {
  return {read_file(path), path.string(), options};
}

}  // namespace headrace::io
