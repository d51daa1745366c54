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
#include <headrace/io/series.hpp>
#include <headrace/io/unit_names.hpp>
#include <headrace/table/surface.hpp>

namespace headrace::io {

/// Whether two names are the same but for case, and spaces in place of underscores.
[[nodiscard]] bool same_name(std::string_view a, std::string_view b);

namespace detail {
struct Record;
struct SheetText;
struct WrittenTimes;
}  // namespace detail

/// Whether `Sheet::numbers` accepts an empty cell, or a word or a code for one.
enum class Gaps : std::uint8_t {
  refuse,  ///< a gap is an error
  allow    ///< a gap is read as NaN
};

/// A parsed table, whose columns can be read as text, numbers, times or tables.
///
/// Every member that takes a column throws `Error` if no column has that name, or several do.
/// Errors name the file and the line.
class Sheet {
 public:
  /// Parses the bytes of a file, which it copies. `source` is what errors call it.
  /// @throws Error if the bytes are too many or are not a text table with rows, or an option is out
  /// of range.
  Sheet(std::string_view bytes, std::string source, ReadOptions options = {});

  /// What errors call the sheet. For `read_csv`, that is the path.
  [[nodiscard]] const std::string& source() const { return source_; }
  /// The name, unit and position of each column. Without a header, the names are "1", "2" and so
  /// on.
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }

  /// The number of rows of data. Where tables stand side by side, that of the longest.
  [[nodiscard]] int rows() const;

  /// Where a row stands, as "plants.csv:3". Rows count from 0, in the order of time if they have
  /// one.
  /// @throws Error if there is no such row.
  [[nodiscard]] std::string place(int row) const;

  /// Whether any column answers to `name`, also through an alias. It does not throw.
  [[nodiscard]] bool has(std::string_view name) const { return !matches(name).empty(); }

  /// Whether any cell of a column is a number or a time. For a column of remarks it is false.
  [[nodiscard]] bool has_numbers(const Column& column) const;

  /// The column at a position, counted from 1.
  /// @throws Error if there is no such column.
  [[nodiscard]] const Column& column_at(int position) const;

  /// The index of a column in `columns()`. It counts from 0, where `Column::position` counts
  /// from 1.
  [[nodiscard]] int find(std::string_view name) const;

  /// The cells of a column as UTF-8 text.
  /// @throws Error if the file's encoding was guessed, and a cell does not look right in it.
  [[nodiscard]] std::vector<std::string> text(std::string_view name) const;

  /// A column of finite numbers, in `column.unit` if that is given. With `gaps`, an empty cell, or
  /// a word or a code for one, is NaN.
  /// @throws Error if a cell is no number or could be read in two ways, or the unit cannot be
  /// converted.
  [[nodiscard]] std::vector<double> numbers(const Column& column, Gaps gaps = Gaps::refuse) const;

  /// The rising times of a column, in UTC if their zone is known. If no column has that name, it
  /// takes the file's one column of times. Where the header or the options say that the times end
  /// their periods, it returns the starts.
  /// @throws Error if a cell is no time or could mean two things, or the rows are out of order.
  [[nodiscard]] std::vector<std::chrono::sys_seconds> times(std::string_view name) const;

  /// The day that each row is for, on the file's own calendar. 24:00 is on the day that it ends.
  [[nodiscard]] std::vector<std::chrono::year_month_day> dates(
      std::string_view name = "time") const;

  /// The time that each row stands for: its range, or else the shortest step between rows, by the
  /// clock or by the calendar. Rows may be missing.
  /// @throws Error if the steps are uneven, or a time could mean two things.
  [[nodiscard]] Periods periods(std::string_view name = "time") const;

  /// The values of a column over the `periods` of the column `time`, with NaN for a gap. An amount
  /// such as acre-ft/month can be asked for as a flow. It throws as `numbers` and `periods` do.
  [[nodiscard]] Series series(const Column& column, std::string_view time = "time") const;

  /// The different texts of a column, in the order in which they first come.
  [[nodiscard]] std::vector<std::string> keys(std::string_view column) const;

  /// The rows of a long table that have one key, in any case, as a sheet of their own.
  /// @throws Error if there are none, or some row has no key.
  [[nodiscard]] Sheet where(std::string_view column, std::string_view value) const;

  /// A column's series for each key, such as each run of an RDF file.
  /// @throws Error unless all have the same times and no gaps.
  [[nodiscard]] std::vector<std::vector<double>> traces(const Column& column,
                                                        std::string_view key = "run") const;

  /// Each line that is neither blank nor a part of the table, and why.
  [[nodiscard]] std::vector<SkippedLine> skipped() const;

  /// The rows' periods as steps. A single row lasts `lone_step`, unless it gives its own end.
  /// @throws Error if there is a gap between rows, or as `periods` does.
  [[nodiscard]] Timeline timeline(std::string_view name,
                                  Timeline::Duration lone_step = std::chrono::hours{1}) const;

  /// A curve of column `y` against column `x`, in the units asked for. The rows end where both
  /// columns do. The tag is not checked here.
  /// @throws Error if a cell is no number, x repeats or is out of order, or there are fewer than
  /// two rows.
  template <Convexity Tag>
  [[nodiscard]] Curve<Tag> curve(const Column& x, const Column& y,
                                 Beyond beyond = Beyond::error) const {
    std::vector<std::vector<double>> values = table({x, y});
    return {std::move(values[0]), std::move(values[1]), {beyond, source_}};
  }

  /// A surface of column `y` against `x` and `z`, from rows in blocks of equal z. Note that z comes
  /// first. The tag is not checked here.
  /// @throws Error if a cell is no number, or `Surface::from_columns` refuses the rows.
  template <Convexity Tag>
  [[nodiscard]] Surface<Tag> surface(const Column& z, const Column& x, const Column& y,
                                     Beyond beyond = Beyond::error) const {
    const std::vector<std::vector<double>> values = table({x, y, z});
    return Surface<Tag>::from_columns(values[2], values[0], values[1], {beyond, source_});
  }

 private:
  using Cells = std::vector<std::string_view>;

  [[nodiscard]] std::string header_place() const;

  void find_table(std::string_view bytes, detail::SheetText& text) const;
  void name_columns(detail::SheetText& text);
  /// `text` is this sheet's own, which no other shares yet.
  void put_in_order(detail::SheetText& text);
  void drop_skipped_hours(detail::SheetText& text, int column);
  void measure_columns();

  /// By an alias, or else as it is `called`.
  [[nodiscard]] std::vector<int> matches(std::string_view name) const;
  /// By its name, its whole header, its name after that of its table, or its description.
  [[nodiscard]] std::vector<int> called(std::string_view name) const;

  [[nodiscard]] std::vector<detail::Record> rows_with(const Key& key) const;
  [[nodiscard]] std::string some_keys(int column) const;
  /// Throws if a column repeats itself, and the keys of another are why.
  void refuse_long_table(int column) const;
  [[noreturn]] void refuse_keys(int column) const;

  [[nodiscard]] int index_of(const Column& column) const;

  /// A column is as long as its table: the columns around it, up to one with no name.
  [[nodiscard]] Cells cells(int column) const;

  /// The column that has the unit of each of another's values, or -1.
  [[nodiscard]] int unit_column(int column) const;
  [[nodiscard]] double factor_by_remarks(const Column& column) const;
  /// Throws if the header or a remark may mean that the column is in thousands, or the like.
  void refuse_multiplier(int column, std::string_view wanted) const;
  [[nodiscard]] std::vector<double> factors_for(const Column& column, const Cells& all) const;
  void refuse_likely_codes(std::string_view name, const Cells& all,
                           const std::vector<double>& values) const;

  [[nodiscard]] std::vector<double> numbers(const Column& column, const Cells& all,
                                            Gaps gaps) const;

  /// The columns x, y and perhaps z. Within a block, x must rise or fall throughout.
  [[nodiscard]] std::vector<std::vector<double>> table(const std::vector<Column>& wanted) const;

  [[nodiscard]] int time_column(std::string_view name) const;

  [[nodiscard]] detail::WrittenTimes written(int column) const;

  [[nodiscard]] DateOrder date_order(int column, const Cells& all) const;

  [[noreturn]] void refuse(int row, std::string_view column, std::string_view cell,
                           std::string_view wanted) const;

  std::string source_;
  ReadOptions options_;
  std::shared_ptr<const detail::SheetText> text_;
  std::vector<Column> columns_;
  std::vector<int> extents_;  ///< for each column, the rows up to its last cell
};

/// Reads a table from a text file, whatever its delimiter, including RDB and RiverWare's RDF.
/// @throws Error if the file cannot be read, or as the constructor of `Sheet` does.
[[nodiscard]] Sheet read_csv(const std::filesystem::path& path, const ReadOptions& options = {});

/// A folder of files that share their options.
struct Folder {
  std::filesystem::path path{};  ///< the folder that holds the files
  ReadOptions options{};         ///< how each of them is read

  /// Reads the file `name` of the folder, as `read_csv` does.
  [[nodiscard]] Sheet read(const std::string& name) const { return read_csv(path / name, options); }
};

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/sheet.ipp>
#include <headrace/io/detail/sheet_numbers.ipp>
#include <headrace/io/detail/sheet_times.ipp>
#endif
