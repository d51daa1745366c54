/// What settles a file that could be read in more than one way. By default all is detected.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <headrace/io/zone.hpp>

namespace headrace::io {

/// A column of a sheet, or a request for one.
struct Column {
  std::string name{};  ///< matched without regard to case, and with spaces as underscores
  /// The column's unit, or in a request the one to convert to. It may be empty.
  std::string unit{};
  int position = 0;  ///< counted from 1. If it is given, the name is not looked at
};

/// Whether the day or the month comes first in a date such as 03/04/2030.
enum class DateOrder : std::uint8_t {
  unknown,     ///< find it from the dates, and refuse a file in which they do not settle it
  day_first,   ///< 03/04 is the third of April
  month_first  ///< 03/04 is the fourth of March
};

/// Which end of its period a row's time stands for.
enum class Stamps : std::uint8_t {
  detect,  ///< the start, unless the header, the format or month-end dates show the end
  start,   ///< the time at which the period begins
  end      ///< the time at which the period ends
};

/// The rows of a long table that have one key, such as a station's number.
struct Key {
  std::string column{};  ///< the name of the column that holds the keys
  std::string value{};   ///< the key whose rows are kept, in any case
};

/// Another name for a column.
struct Alias {
  std::string name{};    ///< the name that the program asks for
  std::string column{};  ///< what the file calls that column
};

/// Why a line of a file was not read as a row of its table.
enum class Skipped : std::uint8_t {
  title,           ///< above the header
  comment,         ///< it starts with `#`
  rule,            ///< a line of dashes, a marker, RDB's row of formats, or the header again
  footnote,        ///< a remark or a total under the table
  past_last_line,  ///< it follows `ReadOptions::last_line`
  no_such_hour,    ///< the empty row of an hour that the clocks left out
  no_series,       ///< a table or a scalar of an RDF file
};

/// A line of a file that was not read as a row, as `Sheet::skipped` lists it.
struct SkippedLine {
  int line = 0;                     ///< its number in the file, counted from 1
  Skipped reason = Skipped::title;  ///< why it was left out
  std::string text{};               ///< what it says
};

/// What you can tell the reader about a file. What is left out is detected.
struct ReadOptions {
  std::string encoding{};           ///< the file's encoding by iconv's name, such as "windows-1251"
  std::optional<char> delimiter{};  ///< what separates cells. A space stands for aligned columns
  std::optional<char> decimal{};    ///< the decimal mark: '.' or ','
  DateOrder date_order = DateOrder::unknown;  ///< whether the day or the month comes first
  int header_line = 0;          ///< the line of the column names, counted from 1. 0 detects it
  int last_line = 0;            ///< the last line to read, counted from 1. 0 reads all
  std::vector<Column> units{};  ///< these replace the units of the columns that they name
  std::vector<double> missing{-9999, -99999, -999999};  ///< codes that stand for an empty cell
  /// Keeps the rows in the file's order. Use it where they are no series, so that dates in them
  /// must not order them.
  bool keep_order = false;

  /// The zone of times that name none: "UTC", "PST", "UTC+1" or "Europe/Oslo".
  std::string zone{};
  ZoneDatabase zones{};            ///< needed for a zone whose clocks change
  Stamps stamps = Stamps::detect;  ///< which end of its period a row's time stands for
  /// The first of the hundred years that a year of two digits can mean, such as 1950.
  std::optional<int> first_year{};
  std::vector<std::string> missing_words{};  ///< words for a gap, beside the usual ones
  bool dash_is_zero = false;                 ///< reads a lone dash as 0, as in an accounting format
  /// Keeps only the rows that have all of these keys. A key whose column the file lacks is ignored.
  std::vector<Key> where{};
  /// Other names for columns. An alias whose column the file lacks is ignored.
  std::vector<Alias> aliases{};
};

}  // namespace headrace::io
