/// A table from a text file, as an agency or a spreadsheet saved it.
///
///     const hr::io::Sheet sheet = hr::io::read_csv("tailwater.csv");
///     const auto tailwater = sheet.curve<hr::Convex>({"outflow", "cfs"}, {"tailwater", "ft"});
///
/// Asking for a unit converts to it. A column with no unit in its header is taken to be in the unit
/// asked for. What could be read in two ways is an error, which one of the `ReadOptions` settles.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/timeline.hpp>
#include <headrace/io/file.hpp>
#include <headrace/io/options.hpp>
#include <headrace/io/unit_names.hpp>
#include <headrace/table/surface.hpp>

namespace headrace::io {

/// Whether two names are the same but for case, and spaces in place of underscores.
[[nodiscard]] bool same_name(std::string_view a, std::string_view b);

namespace detail {
struct SheetText;
}  // namespace detail

enum class Gaps : std::uint8_t { refuse, allow };

class Sheet {
 public:
  /// Parses the bytes of a file. `source` is what errors call it.
  Sheet(std::string_view bytes, std::string source, ReadOptions options = {});

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }

  /// Of the longest of the tables that stand side by side.
  [[nodiscard]] int rows() const;

  /// Where a row stands, as "plants.csv:3". Rows count from 0, in the order of time if they have
  /// one.
  [[nodiscard]] std::string place(int row) const;

  [[nodiscard]] bool has(std::string_view name) const { return !matches(name).empty(); }

  /// Whether any cell of a column is a number or a time, as in a column of remarks none is.
  [[nodiscard]] bool has_numbers(const Column& column) const;

  /// The column at a position, counted from 1.
  [[nodiscard]] const Column& column_at(int position) const;

  /// The position of a column, from 0.
  [[nodiscard]] int find(std::string_view name) const;

  [[nodiscard]] std::vector<std::string> text(std::string_view name) const;

  /// A column of finite numbers, in `column.unit` if that is given. With `gaps`, an empty cell is
  /// NaN.
  [[nodiscard]] std::vector<double> numbers(const Column& column, Gaps gaps = Gaps::refuse) const;

  /// A column of rising times. If none has that name, the one column of times that there is.
  [[nodiscard]] std::vector<std::chrono::sys_seconds> times(std::string_view name) const;

  /// Steps that start at a column's times, which must be evenly spaced or calendar months: a longer
  /// step is taken for a gap. A single row lasts `lone_step`.
  [[nodiscard]] Timeline timeline(std::string_view name,
                                  Timeline::Duration lone_step = std::chrono::hours{1}) const;

  /// The rows end where both columns do.
  template <Convexity Tag>
  [[nodiscard]] Curve<Tag> curve(const Column& x, const Column& y,
                                 Beyond beyond = Beyond::error) const {
    std::vector<std::vector<double>> values = table({x, y});
    return {std::move(values[0]), std::move(values[1]), {beyond, source_}};
  }

  /// From rows in blocks of equal z.
  template <Convexity Tag>
  [[nodiscard]] Surface<Tag> surface(const Column& z, const Column& x, const Column& y,
                                     Beyond beyond = Beyond::error) const {
    const std::vector<std::vector<double>> values = table({x, y, z});
    return Surface<Tag>::from_columns(values[2], values[0], values[1], {beyond, source_});
  }

 private:
  using Times = std::vector<std::chrono::sys_seconds>;
  using Cells = std::vector<std::string_view>;

  [[nodiscard]] std::string header_place() const;

  void name_columns();
  void measure_columns();

  /// By its name, its whole header, or its name after that of its table.
  [[nodiscard]] std::vector<int> matches(std::string_view name) const;

  [[nodiscard]] int index_of(const Column& column) const;

  /// A column is as long as its table: the columns around it, up to one with no name.
  [[nodiscard]] Cells cells(int column) const;

  [[nodiscard]] double factor_for(const Column& column) const;

  [[nodiscard]] std::vector<double> numbers(const Column& column, const Cells& all,
                                            Gaps gaps) const;

  /// The columns x, y and perhaps z. Within a block, x must rise or fall throughout.
  [[nodiscard]] std::vector<std::vector<double>> table(const std::vector<Column>& wanted) const;

  [[nodiscard]] int time_column(std::string_view name) const;

  [[nodiscard]] DateOrder date_order(int column, const Cells& all) const;

  [[noreturn]] void refuse(int row, std::string_view column, std::string_view cell,
                           std::string_view wanted) const;

  std::string source_;
  ReadOptions options_;
  std::shared_ptr<const detail::SheetText> text_;
  std::vector<Column> columns_;
  std::vector<int> extents_;  ///< for each column, the rows up to its last cell
};

[[nodiscard]] Sheet read_csv(const std::filesystem::path& path, const ReadOptions& options = {});

/// A folder of files that share their options.
struct Folder {
  std::filesystem::path path{};
  ReadOptions options{};

  [[nodiscard]] Sheet read(const std::string& name) const { return read_csv(path / name, options); }
};

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/sheet.ipp>
#endif
