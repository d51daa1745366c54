/// A table from a CSV file: a header, then rows.
///
///     const hr::io::Sheet sheet = hr::io::read_csv("tailwater.csv");
///     const auto tailwater = sheet.curve<hr::Convex>({"outflow", "cfs"}, {"tailwater", "ft"});
///
/// A header may end in its unit: `outflow [m3/s]`. Asking for a unit converts to it. A column with
/// no unit in its header is taken to be in the unit asked for.
#pragma once

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/timeline.hpp>
#include <headrace/io/encoding.hpp>
#include <headrace/io/file.hpp>
#include <headrace/io/records.hpp>
#include <headrace/io/unit_names.hpp>
#include <headrace/io/values.hpp>
#include <headrace/table/surface.hpp>

namespace headrace::io {

/// A column's name, and its unit where it has one.
struct Column {
  std::string name{};
  std::string unit{};
};

/// Whether two names are the same but for case, and spaces in place of underscores.
[[nodiscard]] inline bool same_name(std::string_view a, std::string_view b) {
  const auto plain = [](std::string_view name) {
    std::string text = detail::lower_case(name);
    for (char& c : text) c = c == ' ' ? '_' : c;
    return text;
  };
  return a.size() == b.size() && plain(a) == plain(b);
}

enum class Gaps : std::uint8_t { refuse, allow };

class Sheet {
 public:
  /// Parses the bytes of a file. `source` is what errors call it.
  Sheet(std::string_view bytes, std::string source) : source_{std::move(source)} {
    const std::string text = detail::decode(bytes, source_);
    rows_ = detail::RecordReader{text, source_}.read();
    if (rows_.size() < 2)
      detail::fail("{}: there are no rows. Give a header, and rows under it.", source_);
    header_line_ = rows_[0].line;
    for (const std::string& cell : rows_[0].cells) columns_.push_back(split_unit(cell));
    rows_.erase(rows_.begin());
    for (const detail::Record& row : rows_) {
      if (row.cells.size() <= columns_.size()) continue;
      detail::fail(
          "{}:{}: {} cells under a header of {}. Start the file with its header, and write numbers "
          "as 1234.5.",
          source_, row.line, row.cells.size(), columns_.size());
    }
  }

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] int rows() const { return static_cast<int>(rows_.size()); }

  /// Where a row stands, as "plants.csv:3". Rows count from 0, under the header.
  [[nodiscard]] std::string place(int row) const {
    if (row < 0 || row >= rows())
      detail::fail("{}: there is no row {}. Use one from 0 to {}.", source_, row, rows() - 1);
    return fmt::format("{}:{}", source_, rows_[row].line);
  }

  [[nodiscard]] bool has(std::string_view name) const {
    return std::any_of(columns_.begin(), columns_.end(),
                       [&](const Column& column) { return same_name(column.name, name); });
  }

  /// The column at a position, counted from 1.
  [[nodiscard]] const Column& column_at(int position) const {
    if (position < 1 || std::cmp_greater(position, columns_.size())) {
      detail::fail("{}:{}: there is no column {}. Use one from 1 to {}.", source_, header_line_,
                   position, columns_.size());
    }
    return columns_[position - 1];
  }

  /// The position of a column, from 0.
  [[nodiscard]] int find(std::string_view name) const {
    std::optional<int> found;
    std::string all;
    for (int i = 0; i < static_cast<int>(columns_.size()); ++i) {
      if (all.size() < 300) all += (i > 0 ? ", " : "") + columns_[i].name.substr(0, 60);
      if (!same_name(columns_[i].name, name)) continue;
      if (found)
        detail::fail("{}:{}: two columns are called '{}'. Rename one.", source_, header_line_,
                     name);
      found = i;
    }
    if (!found)
      detail::fail("{}:{}: no column is called '{}'. Add it, or rename one of: {}.", source_,
                   header_line_, name, all);
    return *found;
  }

  [[nodiscard]] std::vector<std::string> text(std::string_view name) const {
    const auto column = static_cast<std::size_t>(find(name));
    std::vector<std::string> cells;
    cells.reserve(rows_.size());
    for (const detail::Record& row : rows_)
      cells.push_back(column < row.cells.size() ? row.cells[column] : "");
    return cells;
  }

  /// A column of finite numbers, in `column.unit` if that is given. With `gaps`, an empty cell is
  /// NaN.
  [[nodiscard]] std::vector<double> numbers(const Column& column, Gaps gaps = Gaps::refuse) const {
    const std::string& own = columns_[find(column.name)].unit;
    const std::optional<double> factor =
        own.empty() || column.unit.empty() ? 1 : conversion(own, column.unit);
    if (!factor) {
      detail::fail("{}:{}: {} is in '{}', which cannot be converted to {}. Give it in that unit.",
                   source_, header_line_, column.name, own, column.unit);
    }
    std::vector<double> values;
    for (const std::string& cell : text(column.name)) {
      const std::optional<double> value = cell.empty() && gaps == Gaps::allow
                                              ? headrace::detail::unknown
                                              : detail::parse_number(cell);
      if (!value)
        refuse(static_cast<int>(values.size()), column.name, cell,
               "a finite number, such as 1234.5");
      values.push_back(*value * *factor);
    }
    return values;
  }

  /// A column of rising times, written year first. One with no offset is read as UTC.
  [[nodiscard]] std::vector<std::chrono::sys_seconds> times(std::string_view name) const {
    std::vector<std::chrono::sys_seconds> values;
    for (const std::string& cell : text(name)) {
      const int row = static_cast<int>(values.size());
      const std::optional<std::chrono::sys_seconds> value = detail::parse_time(cell);
      if (!value) refuse(row, name, cell, "a time such as 2021-05-03T07:00Z");
      if (row > 0 && *value <= values.back())
        refuse(row, name, cell, "a time later than that of the row above");
      values.push_back(*value);
    }
    return values;
  }

  /// Steps that start at a column's times, which must be evenly spaced: a longer step is taken for
  /// a gap. A single row lasts `lone_step`.
  [[nodiscard]] Timeline timeline(std::string_view name,
                                  Timeline::Duration lone_step = std::chrono::hours{1}) const {
    const std::vector<std::chrono::sys_seconds> starts = times(name);
    if (rows() == 1) return {1, lone_step};
    const std::chrono::seconds step = starts[1] - starts[0];
    for (int row = 2; row < rows(); ++row) {
      const std::chrono::seconds here = starts[row] - starts[row - 1];
      if (here == step) continue;
      detail::fail(
          "{}: this row comes {} s after the one above, but the first step lasts {} s. Fill the "
          "gap, so that the times are evenly spaced.",
          place(row), here.count(), step.count());
    }
    return {rows(), step};
  }

  /// Errors count its rows from 1, under the header.
  template <Convexity Tag>
  [[nodiscard]] Curve<Tag> curve(const Column& x, const Column& y,
                                 Beyond beyond = Beyond::error) const {
    return {numbers(x), numbers(y), {beyond, source_}};
  }

  /// From rows in blocks of equal z.
  template <Convexity Tag>
  [[nodiscard]] Surface<Tag> surface(const Column& z, const Column& x, const Column& y,
                                     Beyond beyond = Beyond::error) const {
    return Surface<Tag>::from_columns(numbers(z), numbers(x), numbers(y), {beyond, source_});
  }

 private:
  [[nodiscard]] static Column split_unit(std::string_view header) {
    const std::size_t open = header.ends_with(']')   ? header.rfind('[')
                             : header.ends_with(')') ? header.rfind('(')
                                                     : std::string_view::npos;
    if (open == std::string_view::npos) return {std::string{header}};
    return {std::string{detail::trim(header.substr(0, open))},
            std::string{detail::trim(header.substr(open + 1, header.size() - open - 2))}};
  }

  [[noreturn]] void refuse(int row, std::string_view column, std::string_view cell,
                           std::string_view wanted) const {
    detail::fail("{}: {} is {}. Give {}.", place(row), column,
                 cell.empty() ? "empty" : fmt::format("'{}'", cell.substr(0, 60)), wanted);
  }

  std::string source_;
  int header_line_ = 1;
  std::vector<Column> columns_;
  std::vector<detail::Record> rows_;
};

[[nodiscard]] inline Sheet read_csv(const std::filesystem::path& path) {
  return {read_file(path), path.string()};
}

}  // namespace headrace::io
