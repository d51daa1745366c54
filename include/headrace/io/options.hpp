/// What settles a file that could be read in more than one way. By default all is detected.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <headrace/io/zone.hpp>

namespace headrace::io {

/// A column's name, and its unit where it has one.
struct Column {
  std::string name{};
  std::string unit{};
  int position = 0;  ///< counted from 1. If it is given, the name is not looked at
};

enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// Which end of its period a row's time stands for.
enum class Stamps : std::uint8_t { detect, start, end };

/// The rows of a long table that have one key, such as a station's number.
struct Key {
  std::string column{};
  std::string value{};
};

/// Another name for a column.
struct Alias {
  std::string name{};
  std::string column{};
};

enum class Skipped : std::uint8_t {
  title,     ///< above the header
  comment,   ///< it starts with `#`
  rule,      ///< a line of dashes, a marker, RDB's row of formats, or the header again
  footnote,  ///< a remark or a total under the table
  past_last_line,
  no_such_hour,  ///< the empty row of an hour that the clocks left out
  no_series,     ///< a table or a scalar of an RDF file
};

struct SkippedLine {
  int line = 0;  ///< from 1
  Skipped reason = Skipped::title;
  std::string text{};
};

struct ReadOptions {
  std::string encoding{};           ///< by iconv's name, such as "windows-1251"
  std::optional<char> delimiter{};  ///< a space stands for aligned columns
  std::optional<char> decimal{};    ///< '.' or ','
  DateOrder date_order = DateOrder::unknown;
  int header_line = 0;          ///< counted from 1
  int last_line = 0;            ///< what follows it is not read
  std::vector<Column> units{};  ///< these replace the units of the columns that they name
  std::vector<double> missing{-9999, -99999, -999999};  ///< codes that stand for an empty cell
  bool keep_order = false;  ///< the rows are no series, so dates in them do not order them

  /// For times that name none: "UTC", "PST", "UTC+1" or "Europe/Oslo".
  std::string zone{};
  ZoneDatabase zones{};  ///< needed for a zone whose clocks change
  Stamps stamps = Stamps::detect;
  std::optional<int> first_year{};           ///< of the hundred that a year of two digits can be
  std::vector<std::string> missing_words{};  ///< for a gap, beside the usual ones
  bool dash_is_zero = false;                 ///< as a spreadsheet's accounting format has it
  std::vector<Key> where{};                  ///< each holds only for a file that has its column
  std::vector<Alias> aliases{};              ///< the same
};

}  // namespace headrace::io
