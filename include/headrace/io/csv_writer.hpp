/// CSV out. Numbers read back to the same bits, and text stays text in a spreadsheet.
#pragma once

#include <fmt/format.h>

#include <concepts>
#include <string>
#include <string_view>

#include <headrace/core/error.hpp>
#include <headrace/core/number.hpp>

namespace headrace::io {

/// What a cell can be written from: a number, or anything that converts to `std::string_view`.
template <class T>
concept CsvCell = Number<T> || std::convertible_to<const T&, std::string_view>;

/// Builds comma-separated text in memory, row by row. `write_file` can save it.
class CsvWriter {
 public:
  /// Appends a row. Text is quoted where needed, and gets a leading apostrophe if a spreadsheet
  /// would take it for a formula. Rows need not be equally long.
  template <CsvCell... Cells>
  void add_row(const Cells&... cells) {
    const char* separator = "";
    ((text_ += separator, add(cells), separator = ","), ...);
    text_ += '\n';
  }

  /// All rows so far, each ended by a newline.
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  template <Number Value>
  void add(Value value) {
    text_ += fmt::format("{}", value + Value{0});
  }

  /// A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe.
  void add(std::string_view cell);

  std::string text_;
};

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/csv_writer.ipp>
#endif
