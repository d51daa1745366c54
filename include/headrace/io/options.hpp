/// What settles a file that could be read in more than one way. By default all is detected.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace headrace::io {

/// A column's name, and its unit where it has one.
struct Column {
  std::string name{};
  std::string unit{};
  int position = 0;  ///< counted from 1. If it is given, the name is not looked at
};

enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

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
};

}  // namespace headrace::io
